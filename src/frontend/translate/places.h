#pragma once

#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Finds what an lvalue designates, and checks its indices.
class Places : Part {
 public:
  using Part::Part;

  /// `&a[n]` is valid where `a[n]` is not.
  enum class Use { access, address };

  Place place(const clang::Expr* expr, Use use = Use::access);
  ir::Expr address(const clang::Expr* lvalue);
  /// Nothing unless this is a weak symbol that may be absent.
  std::optional<ir::Expr> presence_of(const clang::ValueDecl* decl);
  /// Adds the doubt about alignment, if there is one, to a place at `address` within an object of `type`.
  void doubt_alignment(Place& place, clang::QualType type, const ir::Expr& address);

 private:
  /// The place of `expr`, which lies in the object of the type that `pointer` points to, at `address`.
  Place pointed_to(const clang::Expr* expr, const clang::Expr* pointer, const ir::Expr& address);
  Place materialize(const clang::Expr* expr);
  Place named_place(const clang::DeclRefExpr* expr);
  Place member_place(const clang::MemberExpr* expr, Use use);
  Place component_place(const clang::ExtVectorElementExpr* expr, Use use);
  Place subscript_place(const clang::ArraySubscriptExpr* expr, Use use);
  Place element_place(const clang::ArraySubscriptExpr* expr, const clang::Expr* array);
};

}  // namespace stratify::frontend
