#include "frontend/library/variadic.h"

#include <fmt/format.h>
#include <llvm/Support/DJB.h>

#include "frontend/library/formats.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/activation.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/places.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

/// Where each class of argument lies in its slot. They travel apart, so to take one for another reads what
/// was never set.
enum Lane : std::uint8_t {
  word = 0,
  struct_address = 8,
  two_words = 16,
  more_words = 24,
  real = 32,
  struct_type = 40,
  long_real = 48
};

Lane lane_of(const clang::ASTContext& context, clang::QualType type) {
  if (type->isArrayType()) return word;
  if (is_aggregate(context, type)) return struct_address;
  const std::uint64_t bytes = constant_size(context, type).value_or(0);
  if (type->isRealFloatingType()) return bytes <= 8 ? real : long_real;
  const std::uint64_t word_bytes =
      std::max(*constant_size(context, context.VoidPtrTy), *constant_size(context, context.IntTy));
  return bytes <= word_bytes ? word : bytes <= 2 * word_bytes ? two_words : more_words;
}

/// Whether no caller has made it.
bool is_own_list(const clang::Expr* list) {
  const clang::VarDecl* variable = named_variable(list->IgnoreParenImpCasts());
  return variable != nullptr && !isa<clang::ParmVarDecl>(variable);
}

constexpr ir::Type type_stamp = ir::Type::integer(32, false);

Expr stamp_of(clang::QualType type) { return Expr::constant(llvm::djbHash(type_key(type))); }

}  // namespace

Expr Variadic::pack(const clang::CallExpr* expr, llvm::ArrayRef<Actual> arguments, std::size_t named) {
  const llvm::ArrayRef<Actual> further = arguments.drop_front(named);
  const std::uint64_t before = formats().description_bytes();
  const std::uint64_t bytes = before + further.size() * variadic_slot_bytes;
  // It ends with the call, so each call makes it anew.
  const ir::ObjectId object = program_.add(ir::Object{.storage = ir::Object::Storage::automatic,
                                                      .function = body_.function(),
                                                      .alignment = bytes == 0 ? 1 : bytes & -bytes});
  body_.emit(ir::Allocate{object, Expr::constant(bytes)});
  Expr slots = offset_by(Expr::object_address(object), before);
  formats().describe(expr, arguments.take_front(named), further, slots);
  for (const auto& [index, argument] : llvm::enumerate(further)) {
    const clang::QualType written = argument.source->getType();
    const clang::QualType type =
        argument.source->isGLValue() || !scalar_type(context_, written) ? context_.VoidPtrTy : written;
    const Expr slot = offset_by(slots, index * variadic_slot_bytes);
    accesses().write({.type = type, .address = offset_by(slot, int{lane_of(context_, written)})},
                     argument.value);
    if (lane_of(context_, written) == struct_address)
      accesses().store(offset_by(slot, int{struct_type}), stamp_of(written), type_stamp, 4);
  }
  return slots;
}

// Whatever a `va_list` is on the target, its first bytes hold a pointer to the next slot.
Expr Variadic::list_address(const clang::Expr* list) {
  return list->isGLValue() ? places().address(list) : expressions().value(list).expr;
}

std::optional<Value> Variadic::builtin(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name == "c23_va_start") name = "va_start";
  if (!llvm::is_contained({"va_start", "va_copy", "va_end"}, name)) return std::nullopt;
  const Expr list = list_address(expr->getArg(0));
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  if (name == "va_end") {
    // A list that is reached through a pointer may be anywhere, and a store would forget what is there.
    if (is_own_list(expr->getArg(0))) accesses().store(list, Expr::null(), ir::Type::pointer(), width);
    return Value();
  }
  // Null marks a list that is used up, but a caller outside the program passes any pointer.
  if (name == "va_start" && function_->isVariadic()) body_.assume({truth(activation().further_arguments())});
  const Expr next = name == "va_start"
                        ? activation().further_arguments()
                        : accesses().load(list_address(expr->getArg(1)), ir::Type::pointer(), width).expr;
  accesses().store(list, next, ir::Type::pointer(), width);
  return Value();
}

// Where a `va_list` is an array, the callee moves the caller's own list. Elsewhere it gets a copy.
Expr Variadic::use_up_list(const Actual& list) {
  if (context_.getBuiltinVaListType()->isPointerType()) return list.value.expr;
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const bool is_shared = context_.getBuiltinVaListType()->isArrayType();
  if (is_shared)
    checks().check_pointer(list.value.expr, Expr::constant(width), true, list.source, text(list.source));
  Expr slots = accesses().load(list.value.expr, ir::Type::pointer(), width).expr;
  if (!is_shared) return slots;
  const std::string name = text(list.source);
  checks().emit(
      {checks().add(CheckKind::lifetime, list.source, fmt::format("the list '{}' is not used up", name),
                    fmt::format("the list '{}' may be used up", name)),
       truth(slots)});
  accesses().store(list.value.expr, Expr::null(), ir::Type::pointer(), width);
  return slots;
}

Value Variadic::next_argument(const clang::VAArgExpr* expr) {
  const std::uint64_t width = bytes_of(context_.VoidPtrTy);
  const Expr list = list_address(expr->getSubExpr());
  const Expr slot = accesses().load(list, ir::Type::pointer(), width).expr;
  if (is_own_list(expr->getSubExpr())) {
    const std::string name = text(expr->getSubExpr());
    checks().require_defined(site(expr), truth(slot), fmt::format("the list '{}' is in use", name),
                             fmt::format("the list '{}' may not be started, or be ended or used up", name),
                             Checks::stops);
  }
  accesses().store(list, advance(slot, Expr::constant(1), variadic_slot_bytes), ir::Type::pointer(), width);
  const clang::QualType type = expr->getType();
  if (type->isSpecificBuiltinType(clang::BuiltinType::Float) ||
      (context_.isPromotableIntegerType(type) &&
       context_.getTypeSize(type) < context_.getTypeSize(context_.IntTy)))
    checks().require_defined(
        site(expr), Expr(), fmt::format("an argument can have the type '{}'", type.getAsString()),
        fmt::format("no argument has the type '{}', since a call promotes it", type.getAsString()));
  Place argument = through(expr, expr->getSubExpr(), offset_by(slot, int{lane_of(context_, type)}));
  if (!is_aggregate(context_, expr->getType())) return accesses().read(argument);
  argument.type = context_.VoidPtrTy;
  const Value address = accesses().read(argument);
  checks().require_defined(
      site(expr),
      equal(accesses().load(offset_by(slot, int{struct_type}), type_stamp, 4).expr, stamp_of(type)),
      fmt::format("the argument has the type '{}'", type.getAsString()),
      fmt::format("the argument may not have the type '{}'", type.getAsString()));
  return accesses().read(through(expr, expr->getSubExpr(), address.expr));
}

}  // namespace stratify::frontend
