#pragma once

#include "frontend/translate/part.h"

/// Turns library models into IR.
namespace stratify::frontend {

/// An array that is a member of a struct or a row of another array.
struct InnerArray {
  ir::Expr start;
  std::uint64_t bytes;
  std::string text;
};

/// The user's call that a model is inlined for.
struct ModelCall {
  std::string callee;
  std::optional<Site> site;  ///< Without one, the model's checks are assumed to pass.
  std::vector<Actual> arguments;
  const Unit* unit = nullptr;                     ///< That the arguments are written in.
  std::vector<std::optional<InnerArray>> arrays;  ///< What each argument points into, by its syntax.
  std::optional<ir::Expr>
      further_arguments;    ///< Their address, where a variadic model is called through a pointer.
  ir::Expr result_address;  ///< Of a struct that the model returns.

  /// The index of the first argument that `expr`, a part of the model, names.
  std::optional<std::size_t> origin(const clang::Expr* expr) const;
  std::optional<InnerArray> array_of(const clang::Expr* expr) const;
};

Value inline_model(Linker& linker, BodyBuilder& body, FunctionSymbol model, const ModelCall& call);

/// Adds a function that the program does not define. If it has a model, the model's checks are at `use`.
ir::FunctionId add_outside_function(Linker& linker, FunctionSymbol declaration, const Site& use);

}  // namespace stratify::frontend
