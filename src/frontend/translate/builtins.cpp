#include "frontend/translate/builtins.h"

#include <clang/Basic/Builtins.h>

#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/atomics.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;
using llvm::is_contained;

namespace {

/// The operator of `add_overflow`, `usubl_overflow` and the like.
std::optional<Op> checked_operator(llvm::StringRef name) {
  if (!name.ends_with("_overflow")) return std::nullopt;
  if (name.contains("add")) return Op::add;
  return name.contains("sub") ? Op::subtract : Op::multiply;
}

}  // namespace

std::optional<Value> Builtins::call(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name.starts_with("__VERIFIER_nondet_")) {
    calls().evaluate_arguments(expr);
    return accesses().arbitrary(expr->getType());
  }
  const bool is_builtin = name.consume_front("__builtin_");
  const bool is_release = name.starts_with("__sync_lock_release") || name == "__atomic_clear";
  if ((name.starts_with("__sync_") || name == "__atomic_test_and_set" || is_release) &&
      expr->getNumArgs() > 0)
    return atomics().operate(expr, {expr->getArgs(), expr->getNumArgs()},
                             is_release ? AtomicUse::store : AtomicUse::update);
  if (!is_builtin) return std::nullopt;

  // These do not evaluate their operands, and an optimiser may know more than the front end does.
  if (is_contained({"constant_p", "object_size", "dynamic_object_size"}, name)) {
    const std::optional<Value> known = expressions().constant(expr);
    if (name != "constant_p") return accesses().arbitrary(expr->getType());
    return known && known->expr.is_constant(1) ? *known : body_.any(ir::Type::boolean());
  }
  const bool reads_memory = std::ranges::any_of(expr->arguments(), [](const clang::Expr* argument) {
    return !argument->getType()->isArithmeticType() &&
           !isa<clang::StringLiteral>(argument->IgnoreParenImpCasts());
  });
  if (!reads_memory || name == "classify_type")
    if (std::optional<Value> known = expressions().constant(expr)) return known;
  if (std::optional<Value> result = variadic().builtin(expr, name)) return result;
  if (const std::optional<Op> op = checked_operator(name); op && expr->getNumArgs() == 3)
    return checked_arithmetic(expr, *op);
  if (is_contained({"expect", "expect_with_probability", "unpredictable", "assume_aligned"}, name))
    return calls().evaluate_arguments(expr).front().value;
  if (name == "isnan") {
    const Expr number = expressions().value(expr->getArg(0)).expr;
    return not_equal(number, number);
  }
  // Other builtins on numbers alone have no effect, and need no place among the assumptions.
  const bool is_pure = context_.BuiltinInfo.isConst(expr->getBuiltinCallee()) || name == "prefetch";
  if (!is_pure || linker_.symbols().model_for(expr->getDirectCallee())) return std::nullopt;
  for (const Actual& argument : calls().evaluate_arguments(expr))
    if (expr->getType()->isPointerType()) body_.expose(argument.value.expr);
  return accesses().arbitrary(expr->getType());
}

Value Builtins::checked_arithmetic(const clang::CallExpr* expr, Op op) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const Value exact = body_.hold(compute(op, arguments[0].value, arguments[1].value));
  Place result = through(expr, arguments[2].source, arguments[2].value.expr);
  result.type = arguments[2].source->getType()->getPointeeType();
  accesses().write(result, exact);
  return logical_not(within(exact.expr, type_of(result.type).range()));
}

}  // namespace stratify::frontend
