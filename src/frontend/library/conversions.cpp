#include "frontend/library/conversions.h"

#include <cmath>

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

constexpr std::size_t default_precision = 6;
/// The digits before the point of the largest `double`, and of the largest `long double`.
constexpr unsigned max_double_digits = 309;
constexpr unsigned max_long_double_digits = 4933;
/// Up to here, each power of ten is a `double`.
constexpr int exact_powers_of_ten = 22;
/// A sign, a digit, a point and an exponent; or, for `%g`, the zeros after the point.
constexpr unsigned max_exponent_characters = 8;
/// `-0x1.`, the digits of the widest type and an exponent.
constexpr unsigned max_hexadecimal_characters = 40;
constexpr unsigned max_error_characters = 1024;

Value count(std::size_t value) { return Expr::constant(value); }
Value sum(const Value& a, const Value& b) { return compute(Op::add, a, b); }
Value one_if(const Expr& condition) { return {condition, {0, 1}}; }

Value either(const Expr& condition, const Value& a, const Value& b) {
  return {select(condition, a.expr, b.expr), join(a.range, b.range)};
}

/// What `printf` takes from its arguments for a directive.
clang::QualType printed_type(const clang::ASTContext& context, const Directive& directive) {
  const clang::QualType type = number_type(context, directive);
  if (type == context.FloatTy) return context.DoubleTy;
  return directive.conversion == 'c' || context.isPromotableIntegerType(type) ? context.IntTy : type;
}

/// Whether `printf` finds a number of this type where it looks for one. A call passes floats apart from the
/// rest, and gives each argument whole words.
bool is_passed_like(const clang::ASTContext& context, clang::QualType given, clang::QualType wanted) {
  const auto words = [&](clang::QualType type) {
    return llvm::divideCeil(context.getTypeSize(type), context.getTypeSize(context.VoidPtrTy));
  };
  return (given->isIntegerType() || given->isPointerType() || given->isNullPtrType() ||
          given->isRealFloatingType()) &&
         given->isRealFloatingType() == wanted->isRealFloatingType() && words(given) == words(wanted);
}

/// The argument as the integer type that is read. The rest of a word that a narrower one lies in may hold
/// anything.
Value as_printed(const clang::ASTContext& context, BodyBuilder& body, const Directive& directive,
                 const Actual& given) {
  const ir::Type type = *scalar_type(context, number_type(context, directive));
  if (!given.value.expr.type().is_integer() ||
      context.getTypeSize(given.source->getType()) < context.getTypeSize(printed_type(context, directive)))
    return body.any(type);
  return body.hold(wrap(given.value, type));
}

/// The digits of `number` if its sign is `sign`, and at least `least`.
Value digits_of(BodyBuilder& body, const Value& number, int sign, unsigned base, std::size_t least) {
  const Integer largest = sign > 0 ? *number.range.high : -*number.range.low;
  Value digits = count(least);
  std::size_t index = 0;
  for (Integer power = 1; power <= largest; power = power * Integer(base), ++index) {
    if (index < least) continue;
    const Expr reaches = sign > 0 ? less_equal(Expr::constant(power), number.expr)
                                  : less_equal(number.expr, Expr::constant(-power));
    digits = body.shallow(sum(digits, one_if(reaches)));
  }
  return digits;
}

Extent integer_extent(BodyBuilder& body, const Directive& directive, const Value& number) {
  const unsigned base = directive.is_among("diu")     ? 10
                        : directive.is_among("xX")    ? 16
                        : directive.conversion == 'o' ? 8
                                                      : 2;
  const std::size_t least = directive.precision_argument ? 0 : directive.precision.value_or(1);
  const bool has_sign = directive.is_among("di") && directive.has_flag("+ ");
  Value exact = sum(digits_of(body, number, 1, base, least), count(has_sign ? 1 : 0));
  if (!number.range.at_least(0))
    exact = either(less(number.expr, Expr()), sum(digits_of(body, number, -1, base, least), count(1)), exact);
  exact = body.hold(exact);
  const std::size_t prefix = directive.has_flag("#") && base != 10 ? (base == 8 ? 1 : 2) : 0;
  return {exact, sum(exact, count(prefix + (directive.precision_argument ? 1 : 0)))};
}

/// For `%f`: the sign and the digits before the point, or the letters of `-inf` or `-nan`.
Value whole_part(BodyBuilder& body, const Directive& directive, const Value& number) {
  const ir::Type type = number.expr.type();
  if (type.bits != 64) return count(1 + (type.bits < 64 ? max_double_digits : max_long_double_digits));
  const Expr x = body.hold(number).expr;
  const auto is_beyond = [&](double bound) {
    return logical_not(logical_and(less(Expr::real(-bound, type), x), less(x, Expr::real(bound, type))));
  };
  // Zero may have a sign.
  Value most =
      sum(count(1), directive.has_flag("+ ") ? count(1) : one_if(logical_not(less(Expr::real(0, type), x))));
  for (int power = 1; power < exact_powers_of_ten; ++power)
    most = body.shallow(sum(most, one_if(is_beyond(std::pow(10.0, power) - 0.5))));
  const Value huge = one_if(is_beyond(std::pow(10.0, exact_powers_of_ten - 1)));
  return body.hold(sum(most, compute(Op::multiply, huge, count(max_double_digits - exact_powers_of_ten))));
}

Value most_of_real(BodyBuilder& body, const Directive& directive, const Value& number) {
  const std::size_t precision = directive.precision.value_or(default_precision);
  if (directive.is_among("aA")) return count(precision + max_hexadecimal_characters);
  if (!directive.is_among("fF"))
    return count(std::max<std::size_t>(precision, 1) + max_exponent_characters +
                 (number.expr.type().bits > 64 ? 1 : 0));
  return sum(whole_part(body, directive, number),
             count(precision + (precision > 0 || directive.has_flag("#") ? 1 : 0)));
}

/// A width or precision that is an argument.
Value as_int(const Actual& argument) {
  const ir::Type widest = ir::Type::integer(32, true);
  return argument.value.expr.type().is_integer() ? wrap(argument.value, widest)
                                                 : Expr::convert(argument.value.expr, widest);
}

}  // namespace

clang::QualType number_type(const clang::ASTContext& context, const Directive& directive) {
  if (directive.conversion == 'p') return context.VoidPtrTy;
  const auto has = [&](auto... lengths) { return ((directive.length == lengths) || ...); };
  if (directive.is_floating()) {
    if (has("L", "ll", "q")) return context.LongDoubleTy;
    return has("l", "j", "z", "Z", "t") ? context.DoubleTy : context.FloatTy;
  }
  clang::QualType type = context.LongLongTy;
  if (has("")) type = context.IntTy;
  if (has("hh", "w8", "wf8")) type = context.SignedCharTy;
  if (has("h", "w16")) type = context.ShortTy;
  if (has("w32")) type = context.getIntTypeForBitwidth(32, 1);
  if (has("l", "wf16", "wf32")) type = context.LongTy;
  if (has("z", "Z", "t")) type = context.getPointerDiffType();
  return directive.is_among("din") ? type : context.getCorrespondingUnsignedType(type);
}

bool has_its_arguments(const clang::ASTContext& context, const Format& format,
                       llvm::ArrayRef<Actual> arguments, bool is_scan) {
  const auto is_given = [&](std::optional<std::size_t> index, clang::QualType type) {
    return !index ||
           (*index < arguments.size() && is_passed_like(context, arguments[*index].source->getType(), type));
  };
  return std::ranges::all_of(format.directives, [&](const Directive& directive) {
    if (!is_given(directive.width_argument, context.IntTy) ||
        !is_given(directive.precision_argument, context.IntTy))
      return false;
    if (!directive.argument) return true;
    if (!is_scan && !directive.is_among("sn"))
      return is_given(directive.argument, printed_type(context, directive));
    return is_given(directive.argument, context.VoidPtrTy) &&
           arguments[*directive.argument].value.expr.type().is_pointer();
  });
}

Value larger_of(const Value& a, const Value& b) {
  if (b.range.high && a.range.at_least(*b.range.high)) return a;
  if (a.range.high && b.range.at_least(*a.range.high)) return b;
  return {select(less(a.expr, b.expr), b.expr, a.expr),
          {std::max(*a.range.low, *b.range.low), join(a.range, b.range).high}};
}

Value width_of(const Directive& directive, llvm::ArrayRef<Actual> arguments) {
  if (!directive.width_argument) return count(directive.width.value_or(0));
  const Value width = as_int(arguments[*directive.width_argument]);
  return larger_of(width, compute(Op::subtract, {}, width));
}

Extent extent_of(const clang::ASTContext& context, BodyBuilder& body, const Directive& directive,
                 llvm::ArrayRef<Actual> arguments, bool has_locale) {
  if (directive.conversion == 'c')
    return {count(directive.is_wide() ? 0 : 1), count(directive.is_wide() ? max_character_bytes : 1)};
  if (directive.conversion == 'm') return {{}, count(max_error_characters)};
  const Actual& printed = arguments[*directive.argument];
  Extent extent;
  if (directive.conversion == 'p') {
    extent.most = count(3 + std::max<std::size_t>(context.getTypeSize(context.VoidPtrTy) / 4,
                                                  directive.precision.value_or(0)));
  } else if (directive.is_floating()) {
    extent = {count(1), sum(most_of_real(body, directive, printed.value),
                            count(has_locale ? max_character_bytes - 1 : 0))};
  } else {
    extent = integer_extent(body, directive, as_printed(context, body, directive, printed));
  }
  if (directive.precision_argument)
    extent.most = sum(extent.most, larger_of(as_int(arguments[*directive.precision_argument]), {}));
  // Each digit may be one of the locale's own, and be followed by a separator.
  if (directive.has_flag("'I"))
    extent.most = compute(Op::multiply, extent.most, count(2 * std::size_t{max_character_bytes}));
  return extent;
}

}  // namespace stratify::frontend
