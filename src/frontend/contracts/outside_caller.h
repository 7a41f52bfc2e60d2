#pragma once

#include "frontend/translate/linker.h"

namespace stratify::frontend {

/// Whether `function` is a `main` with the usual `argc` and `argv`.
bool takes_arguments(const clang::FunctionDecl* function);

/// Builds the context in which code outside the program calls one of its functions.
class OutsideCaller {
 public:
  OutsideCaller(Linker& linker, BodyBuilder& body) : linker_(linker), body_(body) {}

  /// With any arguments that meet the function's preconditions.
  void call(FunctionSymbol function);
  /// Goes as far as the function's contract is assumed: up to the call, or past it if there is no body.
  void try_contract(FunctionSymbol function, const Contract& contract);
  /// Their addresses, and the pointers in them, may be passed to any entry point.
  void expose_exported_variables();
  /// The users of a library may write them between calls.
  void scramble_exported_variables();

 private:
  void call_with(FunctionSymbol function, const std::vector<Value>& values);
  std::vector<Value> arguments_for(FunctionSymbol function);
  Value count_from(int least, ir::Type type);
  ir::Expr string_list(const Value& count, const clang::ParmVarDecl* parameter);

  Linker& linker_;
  BodyBuilder& body_;
};

/// Raises an alarm for each contract that is known to be unsatisfiable, and adds code that tests the others.
ContractProbes probe_contracts(Linker& linker);

}  // namespace stratify::frontend
