#include <clang/Basic/Builtins.h>

#include "frontend/translate/translator.h"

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

// Only what cannot be written as a model is here.
std::optional<Value> Translator::builtin(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name.starts_with("__VERIFIER_nondet_")) {
    evaluate_arguments(expr);
    return arbitrary(expr->getType());
  }
  const bool is_builtin = name.consume_front("__builtin_");
  if (is_contained({"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp"}, name)) return set_jump(expr);
  const bool is_release = name.starts_with("__sync_lock_release") || name == "__atomic_clear";
  if ((name.starts_with("__sync_") || name == "__atomic_test_and_set" || is_release) &&
      expr->getNumArgs() > 0)
    return atomic_operation(expr, {expr->getArgs(), expr->getNumArgs()},
                            is_release ? AtomicUse::store : AtomicUse::update);
  if (!is_builtin) return std::nullopt;

  // These do not evaluate their operands, and an optimiser may know more than the front end does.
  if (is_contained({"constant_p", "object_size", "dynamic_object_size"}, name)) {
    const std::optional<Value> known = constant(expr);
    if (name != "constant_p") return arbitrary(expr->getType());
    return known && known->expr.is_constant(1) ? *known : body_.any(ir::Type::boolean());
  }
  const bool reads_memory = std::ranges::any_of(expr->arguments(), [](const clang::Expr* argument) {
    return !argument->getType()->isArithmeticType() &&
           !isa<clang::StringLiteral>(argument->IgnoreParenImpCasts());
  });
  if (!reads_memory || name == "classify_type")
    if (std::optional<Value> known = constant(expr)) return known;
  if (std::optional<Value> result = variadic_builtin(expr, name)) return result;
  if (const std::optional<Op> op = checked_operator(name); op && expr->getNumArgs() == 3)
    return checked_arithmetic(expr, *op);
  if (is_contained({"expect", "expect_with_probability", "unpredictable", "assume_aligned"}, name))
    return evaluate_arguments(expr).front().value;
  if (name == "isnan") {
    const Expr number = value(expr->getArg(0)).expr;
    return not_equal(number, number);
  }
  // Other builtins on numbers alone have no effect, and need no place among the assumptions.
  const bool is_pure = context_.BuiltinInfo.isConst(expr->getBuiltinCallee()) || name == "prefetch";
  if (!is_pure || linker_.symbols().model_for(expr->getDirectCallee())) return std::nullopt;
  for (const Actual& argument : evaluate_arguments(expr))
    if (expr->getType()->isPointerType()) body_.expose(argument.value.expr);
  return arbitrary(expr->getType());
}

Value Translator::set_jump(const clang::CallExpr* expr) {
  const std::vector<Actual> arguments = evaluate_arguments(expr);
  if (!arguments.empty() && arguments[0].value.expr.type().is_pointer()) {
    const clang::QualType written = arguments[0].source->IgnoreParenImpCasts()->getType();
    const clang::QualType buffer = written->isPointerType() ? written->getPointeeType() : written;
    check_pointer(arguments[0].value.expr, size_of(buffer).expr, true, expr, text(arguments[0].source));
  }
  const ir::BlockId first = body_.resume();
  const Value passed = body_.any(type_of(context_.IntTy));
  body_.assume({truth(passed.expr)});
  return body_.merge({{first, Value()}, {body_.current(), passed}});
}

Value Translator::checked_arithmetic(const clang::CallExpr* expr, Op op) {
  const std::vector<Actual> arguments = evaluate_arguments(expr);
  const Value exact = body_.hold(compute(op, arguments[0].value, arguments[1].value));
  Place result = through(expr, arguments[2].source, arguments[2].value.expr);
  result.type = arguments[2].source->getType()->getPointeeType();
  write(result, exact);
  return logical_not(within(exact.expr, type_of(result.type).range()));
}

Value Translator::atomic_expression(const clang::AtomicExpr* expr) {
  const llvm::StringRef name = expr->getOpAsString();
  AtomicUse use = AtomicUse::update;
  if (name.contains("_load")) use = AtomicUse::load;
  if (name.contains("_store") || name.ends_with("_init")) use = AtomicUse::store;
  const clang::Expr* output = nullptr;
  if (name == "__atomic_load" || name == "__scoped_atomic_load") output = expr->getVal1();
  if (name == "__atomic_exchange" || name == "__scoped_atomic_exchange") output = expr->getVal2();
  return atomic_operation(expr, {expr->getSubExprs(), expr->getNumSubExprs()}, use, output);
}

// The first operand points to the atomic object. Others may point to values of its type.
Value Translator::atomic_operation(const clang::Expr* expr, llvm::ArrayRef<const clang::Expr*> operands,
                                   AtomicUse use, const clang::Expr* output) {
  const std::vector<Value> values =
      evaluate_unordered(operands, [&](std::size_t i) { return value(operands[i]); });
  const auto pointed_to = [&](std::size_t i) {
    Place target = through(expr, operands[i], values[i].expr);
    target.type = operands[i]->getType()->getPointeeType();
    if (target.type->isVoidType()) target.type = context_.UnsignedCharTy;
    return target;
  };
  const Place object = pointed_to(0);
  if (use == AtomicUse::load && output == nullptr) return read(object);
  if (use != AtomicUse::store) read(object);
  body_.expose_contents(object.address, Expr::constant(bytes_of(object.type)));
  ir::Clobber escaped;
  for (std::size_t i = 1; i < operands.size(); ++i) {
    const clang::QualType pointee = operands[i]->getType()->getPointeeType();
    if (pointee.isNull()) continue;
    if (operands[i] == output) {
      write(pointed_to(i), arbitrary(pointed_to(i).type));
      continue;
    }
    escaped.pointers.push_back(values[i].expr);
    if (context_.hasSameUnqualifiedType(pointee, object.type.getAtomicUnqualifiedType())) read(pointed_to(i));
  }
  if (!escaped.pointers.empty()) body_.emit(std::move(escaped));
  if (use != AtomicUse::load) write(object, arbitrary(object.type));
  return arbitrary(expr->getType());
}

}  // namespace stratify::frontend
