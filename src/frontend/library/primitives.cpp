#include "frontend/library/primitives.h"

#include <fmt/format.h>

#include "frontend/library/expansion.h"
#include "frontend/library/formats.h"
#include "frontend/library/variadic.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;

Value Primitives::call(const clang::CallExpr* expr, llvm::StringRef name) {
  if (name == "__maybe" || name.starts_with("__any_")) return accesses().arbitrary(expr->getType());
  if (name == "__assume") {
    body_.assume(expressions().test(expr->getArg(0)));
    return {};
  }
  if (name == "__print") return formats().print(expr);
  if (name == "__scan") return formats().scan(expr);
  if (name == "__outside_string") return Expr::object_address(program_.outside_strings(Strings::others));
  if (name == "__argument_string") return Expr::object_address(program_.outside_strings(Strings::arguments));

  const std::vector<Actual> arguments = calls().evaluate_arguments(expr);
  const auto at = [&](std::size_t i) { return arguments[i].value.expr; };
  const std::string first = arguments.empty() ? "" : text(arguments[0].source);
  if (name == "__between") return any_between(arguments[0].value, arguments[1].value);
  if (name == "__length") return measure(at(0), std::nullopt, first);
  if (name == "__length_within") return measure(at(0), at(1), first);
  if (name == "__print_list") {
    program_.assume(
        fmt::format("'{}' is given the arguments that its format needs, and no '%n'", model_call_->callee));
    measure(at(0), std::nullopt, first);
    variadic().use_up_list(arguments[1]);
    return any_between({}, largest(context_.IntTy));
  }
  if (name == "__allocate") return allocate(ir::Object::Storage::heap, arguments[0].value);
  if (name == "__allocate_on_stack") return allocate(ir::Object::Storage::automatic, arguments[0].value);

  if (name == "__readable" || name == "__writable") {
    checks().check_pointer(at(0), at(1), name == "__writable", expr, first);
  } else if (name == "__copy" || name == "__copy_what_fits") {
    body_.emit(ir::Copy{at(0), at(1), at(2), name != "__copy"});
  } else if (name == "__fill") {
    body_.emit(ir::Fill{at(0), wrap(arguments[1].value, ir::Type::integer(8, false)).expr, at(2)});
  } else if (name == "__scramble") {
    body_.emit(ir::Fill{at(0), std::nullopt, at(1)});
  } else if (name == "__send") {
    body_.expose_contents(at(0), at(1));
  } else if (name == "__clobber") {
    body_.emit(ir::Clobber{{at(0)}});
  } else if (name == "__release") {
    body_.emit(ir::Free{
        at(0),
        checks().add(CheckKind::lifetime, expr, fmt::format("'{}' is null or a live allocation", first),
                     fmt::format("'{}' may be freed already, or not be an allocation", first))});
  } else if (name == "__fits") {
    checks().emit({checks().add(CheckKind::overflow, expr, "the result fits in its type",
                                "the result may overflow its type"),
                   truth(at(0))});
  } else if (name == "__divisor") {
    arithmetic().check_divisor({.whole = expr, .right = arguments[0].source}, arguments[0].value);
  } else if (name == "__character") {
    // C allows only EOF and `unsigned char`, but C libraries make room for a negative `char` too.
    ir::Check check{checks().add(CheckKind::bounds, expr, fmt::format("'{}' is a character or EOF", first),
                                 fmt::format("'{}' may be neither a character nor EOF", first)),
                    within(at(0), {-128, 255})};
    checks().show(check.shown, arguments[0].source, arguments[0].value);
    checks().emit(std::move(check));
  } else if (name == "__spawn") {
    ir::Call call{.callee = at(0), .position = site(expr).begin, .is_asynchronous = true};
    for (const Actual& argument : llvm::drop_begin(arguments))
      call.arguments.push_back({argument.value.expr});
    body_.emit(std::move(call));
  } else if (name == "__stop" || name == "__exit_normally") {
    if (name == "__exit_normally") linker_.call_exit_function(body_, site(expr).begin);
    body_.stop();
  } else {
    throw std::logic_error(fmt::format("a model calls '{}', which is not defined", name.str()));
  }
  return {};
}

Value Primitives::allocate(ir::Object::Storage storage, const Value& bytes) {
  const Expr pointer = body_.temporary(ir::Type::pointer());
  body_.emit(ir::Allocate{program_.add(ir::Object{.storage = storage, .function = body_.function()}),
                          bytes.expr, pointer.id()});
  return pointer;
}

Value Primitives::any_between(const Value& low, const Value& high) {
  if (low.expr == high.expr) return low;
  if (!high.range.low || !low.range.at_most(*high.range.low)) body_.assume({less_equal(low.expr, high.expr)});
  const Interval range{low.range.low, high.range.high};
  return range.is_empty() ? low : body_.hold({between(low.expr, high.expr), range});
}

Value Primitives::measure(const Expr& string, const std::optional<Expr>& limit, const std::string& text) {
  body_.emit(checks().pointer_check(string, nullptr, text));
  const Expr length = body_.temporary(type_of(context_.getSizeType()));
  body_.emit(ir::MeasureString{
      length.id(), string, limit,
      checks().add(CheckKind::bounds, nullptr, fmt::format("the string '{}' ends within its object", text),
                   fmt::format("the string '{}' may not end within its object", text)),
      checks().add(CheckKind::uninitialized, nullptr, fmt::format("the string '{}' is initialised", text),
                   fmt::format("the string '{}' may be uninitialised", text))});
  // The zero that ends it is in the object too.
  return {length, {0, *length.type().range().high - (limit ? 0 : 1)}};
}

}  // namespace stratify::frontend
