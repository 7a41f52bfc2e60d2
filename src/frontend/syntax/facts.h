#pragma once

#include <clang/AST/Expr.h>
#include <llvm/ADT/DenseSet.h>

#include <optional>
#include <string>
#include <vector>

#include "frontend/syntax/walk.h"

/// What must be known about code before it is translated.
namespace stratify::frontend {

/// How a function uses its variables and labels.
struct BodyFacts {
  explicit BodyFacts(const clang::FunctionDecl* function);

  /// Whether a local must be an object rather than a variable.
  bool is_in_memory(const clang::VarDecl* local) const;

  llvm::DenseSet<const clang::VarDecl*> address_taken;
  llvm::DenseSet<const clang::VarDecl*> assigned;  ///< After their initialisation.
  /// May be read with no value: they have no initialiser, it reads them, or a jump may skip it.
  llvm::DenseSet<const clang::VarDecl*> maybe_uninitialized;
  std::vector<const clang::LabelDecl*> labels_as_values;
  bool has_wide_bit_field = false;  ///< Wider than `int`.
};

/// The C lvalues, declared outside `loop`, that it may assign; nothing if they cannot be listed.
std::optional<std::vector<std::string>> assigned_by(
    const clang::Stmt* loop, llvm::function_ref<bool(const clang::CallExpr*)> may_write);

/// Whether `pointer` is used only to read its elements, as in `pointer[i]`.
bool is_only_indexed(const clang::FunctionDecl* function, const clang::VarDecl* pointer);

/// False if the function's syntax shows that it leaves only by a `return` with a value.
bool may_return_no_value(const clang::FunctionDecl* function);

}  // namespace stratify::frontend
