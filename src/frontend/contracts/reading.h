#pragma once

#include <map>
#include <memory>

#include "frontend/contracts/contract.h"
#include "frontend/emit/body_builder.h"

namespace stratify::frontend {

class Linker;
struct Translator;

/// The bytes of a range.
struct ByteRange {
  ir::Expr start;
  Value bytes;  ///< Zero or less if it is empty.
};

/// Evaluates the clauses of a contract on the values of one call.
class ContractReading {
 public:
  ContractReading(Linker& linker, BodyBuilder& body, const Contract& contract, std::vector<Value> arguments);
  ContractReading(const ContractReading&) = delete;
  ~ContractReading();

  const Contract& contract() const { return contract_; }
  Linker& linker() const { return linker_; }
  BodyBuilder& body() const { return body_; }

  /// What follows is of this clause. Its accesses and divisions fail `check` or, with `none`, are taken to
  /// succeed.
  void turn_to(const ContractClause& clause, ir::CheckId check = ir::none);
  Translator& translator() const { return *current_; }
  /// Before the function runs: keeps what the postconditions need of that state. Each gives its check.
  void keep_old_values(llvm::function_ref<ir::CheckId(const ContractClause&)> check_of);
  /// Gives a parameter a new variable, which never held another value.
  void renew_argument(std::size_t index);
  const std::vector<Value>& arguments() const { return arguments_; }
  void bind_result(const Value& result) { result_ = result; }

  /// Runs `emit` for the executions in which the guards hold.
  void under(llvm::ArrayRef<Guard> guards, llvm::function_ref<void()> emit);
  void when(const Condition& condition, llvm::function_ref<void()> emit);
  ByteRange bytes_of(const ElementRange& range);
  /// Runs `emit` where the range is not empty.
  void with_bytes(const ElementRange& range, llvm::function_ref<void(const ByteRange&)> emit);

  void check(const ContractClause& clause, ir::CheckId id);
  /// Adds a check of the kind `contract`. `subject` is such as "the precondition 'n > 0' of 'f'".
  ir::CheckId add_check(const Site& site, const std::string& subject);

 private:
  void check_atom(const Atom& atom, const ContractClause& clause, ir::CheckId id);
  void check_initialized(const ElementRange& range, ir::CheckId id);

  Linker& linker_;
  BodyBuilder& body_;
  const Contract& contract_;
  std::vector<Value> arguments_;
  std::optional<Value> result_;
  std::map<const clang::FunctionDecl*, std::unique_ptr<Translator>> translators_;
  Translator* current_ = nullptr;
};

}  // namespace stratify::frontend
