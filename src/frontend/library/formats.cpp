#include "frontend/library/formats.h"

#include <fmt/format.h>
#include <llvm/ADT/StringSwitch.h>

#include "frontend/library/expansion.h"
#include "frontend/library/primitives.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

/// The integer part of the largest `double`, and of the largest `long double`, with a sign and a point.
constexpr std::size_t max_double_characters = 311;
constexpr std::size_t max_long_double_characters = 4935;
/// A sign, a point, an exponent and, for `%a`, the hexadecimal digits.
constexpr std::size_t max_exponent_characters = 40;

bool is_among(char conversion, std::string_view conversions) {
  return conversions.find(conversion) != std::string_view::npos;
}

bool is_floating(const Directive& directive) { return is_among(directive.conversion, "aAeEfFgG"); }

/// The type of the number that a directive prints or stores.
clang::QualType number_type(const clang::ASTContext& context, const Directive& directive) {
  if (directive.conversion == 'p') return context.VoidPtrTy;
  if (is_floating(directive))
    return llvm::StringSwitch<clang::QualType>(directive.length)
        .Case("", context.FloatTy)
        .Case("l", context.DoubleTy)
        .Default(context.LongDoubleTy);
  const clang::QualType type = llvm::StringSwitch<clang::QualType>(directive.length)
                                   .Case("", context.IntTy)
                                   .Case("hh", context.SignedCharTy)
                                   .Case("h", context.ShortTy)
                                   .Case("l", context.LongTy)
                                   .Cases("z", "t", context.getPointerDiffType())
                                   .Default(context.LongLongTy);
  return is_among(directive.conversion, "din") ? type : context.getCorrespondingUnsignedType(type);
}

/// What `printf` takes from its arguments for a directive.
clang::QualType printed_type(const clang::ASTContext& context, const Directive& directive) {
  if (is_floating(directive)) return directive.length == "L" ? context.LongDoubleTy : context.DoubleTy;
  if (directive.conversion == 'c' || directive.length.starts_with('h')) return context.IntTy;
  return number_type(context, directive);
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

/// The most characters that a number takes, without padding.
std::size_t longest_number(const clang::ASTContext& context, const Directive& directive, const Value& number,
                           clang::QualType given) {
  if (is_among(directive.conversion, "fF"))
    return directive.precision.value_or(6) +
           (directive.length == "L" ? max_long_double_characters : max_double_characters);
  if (is_floating(directive)) return directive.precision.value_or(6) + max_exponent_characters;
  if (directive.conversion == 'p') return 3 + context.getTypeSize(context.VoidPtrTy) / 4;
  const Interval all = scalar_type(context, number_type(context, directive))->range();
  // The rest of a word that a narrower argument lies in may hold anything.
  const bool is_known = number.expr.type().is_integer() && leq(number.range, all) &&
                        context.getTypeSize(given) >= context.getTypeSize(printed_type(context, directive));
  const Interval range = is_known ? number.range : all;
  const Integer largest = std::max(abs(*range.low), abs(*range.high));
  const unsigned bits_per_digit = directive.conversion == 'o' ? 3 : 4;
  const std::size_t digits = is_among(directive.conversion, "diu")
                                 ? largest.to_string().size()
                                 : (largest.bit_width() + bits_per_digit - 1) / bits_per_digit;
  const std::size_t prefix = directive.may_have_prefix ? 2 : static_cast<std::size_t>(!range.at_least(0));
  return prefix + std::max({digits, directive.precision.value_or(1), std::size_t{1}});
}

}  // namespace

// Nothing unless the format is a literal whose directives all have their arguments.
std::optional<std::vector<Directive>> Formats::read_format(const clang::CallExpr* expr, bool is_scan) {
  const std::vector<Actual>& arguments = model_call_->arguments;
  const std::size_t named = function_->getNumParams();
  const clang::Expr* source = arguments[named - 1].source;
  const clang::StringLiteral* literal = source != nullptr ? as_string(source->IgnoreParenCasts()) : nullptr;
  if (literal == nullptr || literal->getCharByteWidth() != 1) {
    primitives().measure(expressions().value(expr->getArg(0)).expr, std::nullopt, arguments[named - 1].text);
  } else if (std::optional<std::vector<Directive>> directives = parse_format(literal->getString(), is_scan)) {
    llvm::ArrayRef<Actual> rest = llvm::ArrayRef(arguments).drop_front(named);
    const auto next = [&]() -> const Actual& { return std::exchange(rest, rest.drop_front()).front(); };
    const auto take_pointer = [&] { return !rest.empty() && next().value.expr.type().is_pointer(); };
    const auto take = [&](clang::QualType type) {
      return !rest.empty() && is_passed_like(context_, next().source->getType(), type);
    };
    const bool all_given = std::ranges::all_of(*directives, [&](const Directive& directive) {
      if (directive.conversion == 0 || (is_scan && directive.has_star_width)) return true;
      if (directive.has_star_width && !take(context_.IntTy)) return false;
      if (directive.has_star_precision && !take(context_.IntTy)) return false;
      return is_scan || is_among(directive.conversion, "sn") ? take_pointer()
                                                             : take(printed_type(context_, directive));
    });
    if (all_given) return directives;
    checks().emit({checks().add(CheckKind::bounds, expr, "each conversion of the format has its argument",
                                "a conversion of the format has no argument of its type"),
                   Expr(), /*stops=*/false});
  }
  program_.assume(fmt::format("{}: the arguments of '{}' are not checked against its format",
                              file_and_line(site(expr).begin), model_call_->callee));
  ir::Clobber written;
  for (const Actual& argument : llvm::drop_begin(arguments, named))
    if (argument.value.expr.type().is_pointer() && !points_to_const(argument.source->getType()))
      written.pointers.push_back(argument.value.expr);
  // Called through a pointer, the model cannot see its further arguments one by one.
  if (source == nullptr) written.pointers.push_back(model_call_->further_arguments);
  if (!written.pointers.empty()) body_.emit(std::move(written));
  return std::nullopt;
}

Value Formats::print(const clang::CallExpr* expr) {
  const Value unbounded = largest(context_.IntTy);
  const std::optional<std::vector<Directive>> directives = read_format(expr, false);
  if (!directives) return primitives().any_between({}, unbounded);

  auto argument = model_call_->arguments.begin() + function_->getNumParams();
  std::size_t plain = 0;
  Value shortest;
  Value longest;
  const auto add = [&](const Value& least, const Value& most) {
    shortest = body_.shallow(compute(Op::add, shortest, least));
    longest = body_.shallow(compute(Op::add, longest, most));
  };
  for (const Directive& directive : *directives) {
    if (directive.conversion == 0) {
      ++plain;
      continue;
    }
    if (directive.has_star_width) ++argument;
    std::optional<Expr> limit;
    if (directive.precision) limit = Expr::constant(*directive.precision);
    if (directive.has_star_precision)
      limit = arithmetic().coerce((argument++)->value, type_of(context_.getSizeType())).expr;
    const Actual& printed = *argument++;
    const std::size_t width = directive.width.value_or(0);
    if (directive.conversion == 'p') body_.expose(printed.value.expr);
    if (directive.conversion == 'n') {
      store_scanned(directive, printed, Expr::constant(1));
    } else if (directive.conversion == 's') {
      const Value length = primitives().measure(printed.value.expr, limit, printed.text);
      add(length, compute(Op::add, length, Expr::constant(width)));
    } else {
      const std::size_t most =
          directive.conversion == 'c'
              ? 1
              : longest_number(context_, directive, printed.value, printed.source->getType());
      add(Expr::constant(width), Expr::constant(std::max(width, most)));
    }
    if (directive.has_star_width || (directive.has_star_precision && directive.conversion != 's'))
      add({}, unbounded);
  }
  add(Expr::constant(plain), Expr::constant(plain));
  return primitives().any_between(shortest, longest);
}

Value Formats::scan(const clang::CallExpr* expr) {
  const std::optional<std::vector<Directive>> directives = read_format(expr, true);
  if (!directives) return primitives().any_between(Expr::constant(-1), largest(context_.IntTy));
  const auto is_stored = [](const Directive& directive) {
    return directive.conversion != 0 && !directive.has_star_width;
  };
  const auto is_counted = [&](const Directive& directive) {
    return is_stored(directive) && directive.conversion != 'n';
  };
  Value count = primitives().any_between(Expr::constant(-1),
                                         Expr::constant(std::ranges::count_if(*directives, is_counted)));
  auto argument = model_call_->arguments.begin() + function_->getNumParams();
  std::size_t before = 0;
  for (const Directive& directive : *directives) {
    if (!is_stored(directive)) continue;
    const auto perhaps = [&] { return truth(body_.any(ir::Type::boolean()).expr); };
    Expr happens = is_counted(directive) ? less(Expr::constant(before++), count.expr) : perhaps();
    // Input that ends within `%4c` is stored, though the conversion fails.
    if (directive.conversion == 'c' && directive.width > 1) happens = ir::logical_or(happens, perhaps());
    store_scanned(directive, *argument++, happens);
  }
  return count;
}

void Formats::store_scanned(const Directive& directive, const Actual& target, const Expr& happens) {
  const ir::BlockId stored = body_.add_block();
  const ir::BlockId skipped = body_.add_block();
  body_.branch({happens}, stored, skipped);
  body_.continue_in(stored);
  const Expr& pointer = target.value.expr;
  if (!is_among(directive.conversion, "cs[")) {
    const clang::QualType type = number_type(context_, directive);
    checks().check_pointer(pointer, Expr::constant(bytes_of(type)), true, nullptr, target.text);
    accesses().write({.type = type, .address = pointer}, accesses().arbitrary(type));
  } else if (directive.conversion == 'c') {
    const Expr bytes = Expr::constant(directive.width.value_or(1));
    checks().check_pointer(pointer, bytes, true, nullptr, target.text);
    body_.emit(ir::Fill{pointer, std::nullopt, bytes});
  } else {
    const Expr most =
        directive.width ? Expr::constant(*directive.width) : largest(context_.getPointerDiffType());
    const Expr length = primitives().any_between(Expr::constant(1), most).expr;
    checks().check_pointer(pointer, length + Expr::constant(1), true, nullptr, target.text);
    body_.emit(ir::Fill{pointer, std::nullopt, length});
    accesses().store(advance(pointer, length, 1), Expr(), type_of(context_.CharTy), 1);
  }
  body_.fall_into(skipped);
}

}  // namespace stratify::frontend
