#pragma once

#include <deque>
#include <set>

#include "frontend/contracts/predicate.h"
#include "frontend/syntax/symbols.h"
#include "ir/source_program.h"

namespace stratify::frontend {

struct ContractClause {
  FunctionSymbol holder;  ///< Its parameters are the function's, and then the result.
  const Annotation* annotation;
  std::vector<Atom> atoms;
  std::vector<const clang::VarDecl*> olds;
  bool is_array_parameter = false;  ///< From `[static n]`.

  Site site() const {
    return {holder.unit->position(annotation->begin), holder.unit->position(annotation->end)};
  }
};

/// All that the files say of one function.
struct Contract {
  std::string name;
  FunctionSymbol declaration;
  std::vector<ContractClause> preconditions;
  std::vector<ContractClause> postconditions;
  std::vector<ContractClause> frame;  ///< Empty if anything may be assigned.
  bool is_address_taken = false;
  bool is_unsatisfiable = false;

  Site site() const;
};

/// An object that stands for memory that a contract promises.
struct PromisedObject {
  ir::ObjectId object;
  bool is_read_only = false;
  bool may_be_empty = false;              ///< Then the pointer may really be null.
  bool is_result = false;                 ///< Of a function with no body.
  std::vector<ir::ObjectId> overlapping;  ///< Others of the same call, which nothing separates from it.
  std::vector<ir::ObjectId> coinciding;   ///< Those, and the ones that only `restrict` separates.
  std::vector<ir::ObjectId> separated_variables;
};

/// What a function with a body may assign. It keeps the ranges in a record while it runs.
struct Frame {
  static constexpr std::uint64_t slot_bytes = 16;

  ir::FunctionId function;
  /// A byte that says whether it runs. Then a slot for each range: its start, and its bytes from the middle.
  ir::ObjectId record;
  std::size_t ranges;
  ir::CheckId check;
};

/// Finds the contract of each function, and gathers what the translation of contracts leaves for later.
class Contracts {
 public:
  /// Throws `InputError` if a contract does not fit its function. What is not understood goes to `remarks`.
  Contracts(Symbols& symbols, const std::set<std::string>& unsatisfiable);

  const Contract* find(const clang::FunctionDecl* function) const;
  const std::deque<Contract>& all() const { return contracts_; }

  std::vector<std::string> remarks;
  std::vector<PromisedObject> objects;
  std::vector<Frame> frames;
  /// The contracts that are assumed: of entry points, and of functions with no body.
  std::vector<std::pair<const Contract*, FunctionSymbol>> assumed;
  /// The functions that build calling contexts. What they write is not the program's doing.
  std::set<ir::FunctionId> builders;

 private:
  void read(const Unit& unit, const WrittenContract& written, Symbols& symbols);
  void find_taken_addresses(Symbols& symbols);

  std::deque<Contract> contracts_;
  llvm::StringMap<Contract*> by_name_;
  llvm::DenseMap<const clang::FunctionDecl*, Contract*> by_declaration_;
  std::set<std::pair<const Contract*, Position>> seen_;
};

}  // namespace stratify::frontend
