#pragma once

#include <map>

#include "frontend/syntax/symbol.h"
#include "ir/source_program.h"

namespace stratify::frontend {

/// Numbers the types of functions, across units.
class Signatures {
 public:
  /// An old-style definition has the type of its promoted parameters.
  ir::SignatureId of(const clang::FunctionDecl* definition);
  /// The type that a function must have to be called like this through a pointer.
  ir::SignatureId wanted_by(const clang::ASTContext& context, const clang::CallExpr* call);

 private:
  ir::SignatureId number(const clang::ASTContext& context, const clang::FunctionType* type,
                         std::vector<clang::QualType> promoted);

  std::map<std::string, ir::SignatureId> numbers_;
};

/// Where a direct call and the definition that it reaches pass values differently. Pointers are all alike
/// here.
struct Disagreement {
  Disagreement(const clang::ASTContext& context, const clang::CallExpr* call,
               const clang::FunctionDecl* definition);

  bool in_arguments = false;
  bool in_result = false;
};

}  // namespace stratify::frontend
