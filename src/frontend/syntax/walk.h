#pragma once

#include <clang/AST/Expr.h>

#include "frontend/parse/unit.h"

/// Walks over syntax, and the shapes that they look for.
namespace stratify::frontend {

/// Throws `InputError` if the code is nested past the limits. After that, it is safe to recurse on it.
void enforce_depth_limits(const Unit& unit, const clang::Stmt* code);

/// Visits `code` and all that is inside it, parents first.
void for_each_node(const clang::Stmt* code, llvm::function_ref<void(const clang::Stmt*)> visit);

/// Visits the variables that `node` declares, if it is a declaration.
void for_each_variable(const clang::Stmt* node, llvm::function_ref<void(const clang::VarDecl*)> visit);

/// The variable that `node` names, or null.
const clang::VarDecl* named_variable(const clang::Stmt* node);

/// The function that `node` names, or null.
const clang::FunctionDecl* named_function(const clang::Stmt* node);

/// The lvalue that `node` assigns, increments or decrements, or null.
const clang::Expr* assigned_lvalue(const clang::Stmt* node);

/// The variable that `lvalue` is, or is a member or element of; null if it is reached through a pointer.
const clang::VarDecl* root_variable(const clang::Expr* lvalue);

/// The array that `pointer` decays from, or null.
const clang::Expr* decayed_array(const clang::Expr* pointer);

/// False for a flexible array. One of at most one element at the end of a struct is the old way to write
/// that.
bool has_own_dimension(const clang::ASTContext& context, const clang::Expr* array);

/// The argument as written, where Clang has put it into a transparent union.
const clang::Expr* without_transparent_union(const clang::Expr* argument);

/// The name of the function that `statement` calls; empty unless it is a direct call.
llvm::StringRef callee_name(const clang::Stmt* statement);

/// Whether `expr` is a term of logic: it calls nothing and changes nothing, even through a macro.
bool is_logical(const clang::Expr* expr);

}  // namespace stratify::frontend
