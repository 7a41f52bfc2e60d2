#include "frontend/translate/builtins.h"

#include <clang/Basic/Builtins.h>
#include <fmt/format.h>

#include "frontend/library/variadic.h"
#include "frontend/syntax/forms.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/atomics.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/places.h"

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
  if (name.starts_with("__VERIFIER_nondet_")) return choose_freely(expr, name);
  const bool is_builtin = name.consume_front("__builtin_");
  const bool is_release = name.starts_with("__sync_lock_release") || name == "__atomic_clear";
  if ((name.starts_with("__sync_") || name == "__atomic_test_and_set" || is_release) &&
      expr->getNumArgs() > 0)
    return atomics().operate(expr, {expr->getArgs(), expr->getNumArgs()},
                             is_release ? AtomicUse::store : AtomicUse::update);
  if (!is_builtin) return approximate(expr);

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
  if (name == "assume_aligned") {
    Value pointer = calls().evaluate_arguments(expr).front().value;
    checks().check_assumed_alignment(expr->getArg(0), pointer.expr, expr->getArg(1),
                                     expr->getNumArgs() > 2 ? expr->getArg(2) : nullptr);
    return pointer;
  }
  if (is_contained({"expect", "expect_with_probability", "unpredictable"}, name))
    return calls().evaluate_arguments(expr).front().value;
  if (name == "isnan") {
    const Expr number = expressions().value(expr->getArg(0)).expr;
    return not_equal(number, number);
  }
  if (is_contained({"arm_ldrex", "arm_ldaex", "arm_strex", "arm_stlex"}, name))
    return access_exclusively(expr);
  if (name.starts_with("addc") || name.starts_with("subc"))
    return add_with_carry(expr, name.starts_with("add") ? Op::add : Op::subtract);
  return approximate(expr);
}

std::optional<Value> Builtins::choose_freely(const clang::CallExpr* expr, llvm::StringRef name) {
  const auto is_pointer = [](const clang::Expr* argument) { return argument->getType()->isPointerType(); };
  const bool fills = name == "__VERIFIER_nondet_memory" && expr->getNumArgs() == 2 &&
                     is_pointer(expr->getArg(0)) && expr->getArg(1)->getType()->isIntegerType();
  if (!fills && std::ranges::any_of(expr->arguments(), is_pointer)) return std::nullopt;
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  ir::Inlined stretch{ir::Inlined::Kind::nondet_call, name.str(), site(expr).begin};
  for (const Actual& argument : arguments) stretch.arguments.push_back(argument.value.expr);
  if (fills)
    checks().check_pointer(stretch.arguments[0], stretch.arguments[1], true, expr, text(arguments[0].source));
  stretch.begin = body_.here();
  if (fills) body_.emit(ir::Fill{stretch.arguments[0], std::nullopt, stretch.arguments[1]});
  Value result = accesses().arbitrary(expr->getType());
  stretch.end = body_.here();
  stretch.result = result.expr;
  if (!is_exact()) body_.mark(std::move(stretch));
  return result;
}

std::optional<Value> Builtins::approximate(const clang::CallExpr* expr) {
  const clang::FunctionDecl* callee = expr->getDirectCallee();
  const unsigned id = callee->getBuiltinID();
  const clang::Builtin::Context& known = context_.BuiltinInfo;
  if (linker_.symbols().model_for(callee)) return std::nullopt;
  if (id == 0) {
    // It is GCC's, or a later Clang's.
    if (callee->isImplicit() && callee->getName().starts_with("__builtin_"))
      raise_unsupported(program_, body_,
                        {site(expr), fmt::format("the builtin '{}'", callee->getName().str())});
    return std::nullopt;
  }
  const std::string spelling(known.getName(id));
  const llvm::StringRef name = spelling;
  const std::optional<Treatment> decided = treatment_of(Family::builtin, name);
  const bool takes_pointer = std::ranges::any_of(
      expr->arguments(), [](const clang::Expr* argument) { return argument->getType()->isPointerType(); });
  const bool is_library = known.isLibFunction(id) || known.isPredefinedLibFunction(id);
  if (!known.isConst(id) && (is_library || known.isNoReturn(id)) && decided != Treatment::unsupported)
    return std::nullopt;
  // A target's builtin on numbers alone works on registers.
  const bool is_pure = known.isConst(id) || (decided ? decided != Treatment::unsupported
                                                     : known.isTSBuiltin(id) && !takes_pointer);
  if (!is_pure) raise_unsupported(program_, body_, {site(expr), fmt::format("the builtin '{}'", name.str())});
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  ir::Clobber written;
  for (const Actual& argument : arguments) {
    if (expr->getType()->isPointerType()) body_.expose(argument.value.expr);
    if (!is_pure && argument.value.expr.type().is_pointer()) written.pointers.push_back(argument.value.expr);
  }
  if (!written.pointers.empty()) body_.emit(std::move(written));
  if ((name.starts_with("__builtin_clz") || name.starts_with("__builtin_ctz")) && arguments.size() == 1) {
    const std::string operand = text(arguments[0].source);
    checks().require_defined(
        site(expr), truth(arguments[0].value.expr), fmt::format("'{}' is not zero", operand),
        fmt::format("'{}' may be zero, for which '{}' is undefined", operand, name.str()));
  }
  return accesses().arbitrary(expr->getType());
}

Value Builtins::access_exclusively(const clang::CallExpr* expr) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const Actual& pointer = arguments.back();
  Place target = through(expr, pointer.source, pointer.value.expr);
  target.type = pointer.source->IgnoreParenImpCasts()->getType()->getPointeeType();
  if (target.type.isNull())
    target.type = arguments.size() == 1 ? expr->getType() : arguments[0].source->getType();
  target.is_atomic = true;
  if (arguments.size() == 1) return accesses().read(target);
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  accesses().write(target, arguments[0].value);
  return body_.merge({{body_.current(), Value()}, {body_.fork(start), Expr::constant(1)}});
}

Value Builtins::add_with_carry(const clang::CallExpr* expr, Op op) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const Value exact =
      body_.hold(compute(op, compute(op, arguments[0].value, arguments[1].value), arguments[2].value));
  const ir::Type type = type_of(expr->getType());
  accesses().write(through(expr, arguments[3].source, arguments[3].value.expr),
                   logical_not(within(exact.expr, type.range())));
  return wrap(exact, type);
}

Value Builtins::checked_arithmetic(const clang::CallExpr* expr, Op op) {
  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const Value exact = body_.hold(compute(op, arguments[0].value, arguments[1].value));
  Place result = through(expr, arguments[2].source, arguments[2].value.expr);
  result.type = arguments[2].source->getType()->getPointeeType();
  places().doubt_alignment(result, result.type, result.address);
  accesses().write(result, exact);
  return logical_not(within(exact.expr, type_of(result.type).range()));
}

}  // namespace stratify::frontend
