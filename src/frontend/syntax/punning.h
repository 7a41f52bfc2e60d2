#pragma once

#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

#include "frontend/syntax/symbols.h"
#include "frontend/syntax/types.h"

namespace stratify::frontend {

/// Finds the types whose guarantees a program gives up somewhere, by a cast or a union. Only accesses with
/// those types need the checks that C's type system otherwise spares.
class Punning {
 public:
  explicit Punning(Symbols& symbols);

  /// Whether a pointer to this type may lack its alignment.
  bool may_be_misaligned(clang::QualType type) const { return has(misaligned_, type); }
  /// Whether two objects of this type may overlap in part.
  bool may_overlap(clang::QualType type) const { return has(overlaid_, type); }
  /// Whether a `_Bool` that is this type, or is a member of it, may be written as something else.
  bool may_hold_other_bytes(clang::QualType type) const { return has(overwritten_, type); }
  /// Whether a volatile member of this type is read as if it were not.
  bool sheds_volatile(clang::QualType type) const;

 private:
  static bool has(const llvm::StringSet<>& types, clang::QualType type) {
    return !types.empty() && types.contains(type_key(type));
  }
  void read_code(const Unit& unit, const clang::Stmt* code);
  void read_call(const Unit& unit, const clang::CallExpr* call);
  void read_cast(const clang::ASTContext& context, const clang::CastExpr* cast);
  void read_address(const clang::ASTContext& context, const clang::Expr* lvalue);
  void read_member(const clang::MemberExpr* member);
  void shed_volatile(const clang::Expr* pointer);
  void overwrite(clang::QualType type);
  void overwrite_bools(clang::QualType type);

  Symbols& symbols_;
  llvm::StringSet<> misaligned_;
  llvm::StringSet<> overlaid_;
  llvm::StringSet<> overwritten_;
  llvm::StringSet<> unqualified_;
  /// For each type, those whose pointers are made from pointers to it, and so share its misalignment.
  llvm::StringMap<llvm::StringSet<>> derived_;
  llvm::StringSet<> with_bool_address_;          ///< The records in which the address of a `_Bool` is taken.
  llvm::DenseSet<const clang::Expr*> harmless_;  ///< Casts that only hand an object to `memset` and its kin.
};

}  // namespace stratify::frontend
