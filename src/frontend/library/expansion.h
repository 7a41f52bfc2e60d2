#pragma once

#include "frontend/translate/part.h"

/// Turns library models into IR.
namespace stratify::frontend {

/// The user's call that a model is inlined for.
struct ModelCall {
  std::string callee;
  std::optional<Site> site;  ///< Without one, the model's checks are assumed to pass.
  std::vector<Actual> arguments;
  ir::Expr further_arguments;  ///< Their address, where a variadic model is called through a pointer.
  ir::Expr result_address;     ///< Of a struct that the model returns.
};

Value inline_model(Linker& linker, BodyBuilder& body, FunctionSymbol model, const ModelCall& call);

/// Adds a function that the program does not define. If it has a model, the model's checks are at `use`.
ir::FunctionId add_outside_function(Linker& linker, FunctionSymbol declaration, const Site& use);

}  // namespace stratify::frontend
