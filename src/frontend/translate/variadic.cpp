#include <fmt/format.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

/// A variadic function's further arguments lie in slots of this size; a struct is there by its address.
constexpr unsigned variadic_slot_bytes = 16;

}  // namespace

Expr Translator::pack(llvm::ArrayRef<Actual> arguments) {
  Expr slots = body_.scratch_object(arguments.size() * variadic_slot_bytes);
  for (const auto& [index, argument] : llvm::enumerate(arguments)) {
    const clang::QualType written = argument.source->getType();
    const clang::QualType type =
        argument.source->isGLValue() || !scalar_type(context_, written) ? context_.VoidPtrTy : written;
    write({.type = type, .address = offset_by(slots, index * variadic_slot_bytes)}, argument.value);
  }
  return slots;
}

// Whatever a `va_list` is on the target, its first bytes hold a pointer to the next slot.
Expr Translator::list_address(const clang::Expr* list) {
  return list->isGLValue() ? address(list) : value(list).expr;
}

std::optional<Value> Translator::variadic_builtin(const clang::CallExpr* expr, llvm::StringRef name) {
  if (!llvm::is_contained({"va_start", "va_copy", "va_end"}, name)) return std::nullopt;
  const Expr list = list_address(expr->getArg(0));
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  if (name == "va_end") return Value();
  // Null marks a list that is used up, but a caller outside the program passes any pointer.
  if (name == "va_start" && function_->isVariadic()) body_.assume({truth(further_arguments_)});
  const Expr next = name == "va_start" ? further_arguments_
                                       : load(list_address(expr->getArg(1)), ir::Type::pointer(), width).expr;
  store(list, next, ir::Type::pointer(), width);
  return Value();
}

// Where a `va_list` is an array, the callee moves the caller's own list. Elsewhere it gets a copy.
void Translator::use_up_list(const Actual& list) {
  if (!context_.getBuiltinVaListType()->isArrayType()) return;
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const std::string name = text(list.source);
  emit_check({add_check(CheckKind::lifetime, list.source, fmt::format("the list '{}' is not used up", name),
                        fmt::format("the list '{}' may be used up", name)),
              truth(load(list.value.expr, ir::Type::pointer(), width).expr)});
  store(list.value.expr, Expr::null(), ir::Type::pointer(), width);
}

Value Translator::next_variadic_argument(const clang::VAArgExpr* expr) {
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const Expr list = list_address(expr->getSubExpr());
  const Expr slot = load(list, ir::Type::pointer(), width).expr;
  store(list, advance(slot, Expr::constant(1), variadic_slot_bytes), ir::Type::pointer(), width);
  Place argument = through(expr, expr->getSubExpr(), slot);
  if (!is_aggregate(context_, expr->getType())) return read(argument);
  argument.type = context_.VoidPtrTy;
  return read(through(expr, expr->getSubExpr(), read(argument).expr));
}

}  // namespace stratify::frontend
