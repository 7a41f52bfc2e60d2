#pragma once

#include "frontend/contracts/reading.h"
#include "frontend/translate/part.h"

/// Checks contracts at calls and returns, and lets one stand for a function with no body.
namespace stratify::frontend {

/// At a call by name.
void check_preconditions(Linker& linker, BodyBuilder& body, const clang::FunctionDecl* callee,
                         llvm::ArrayRef<Actual> arguments, const Site& call);

/// What a function with a body owes to its contract, if it has one.
class Obligations {
 public:
  /// At its start.
  Obligations(Linker& linker, BodyBuilder& body, const clang::FunctionDecl* function,
              const std::vector<Value>& parameters);
  /// At its end.
  void leave(const Value& result);

 private:
  void open_frame();

  std::optional<ContractReading> reading_;
  std::optional<ir::Expr> record_;
};

/// Gives `id` a body that does what the contract allows.
void define_by_contract(Linker& linker, ir::FunctionId id, FunctionSymbol declaration,
                        const Contract& contract);

}  // namespace stratify::frontend
