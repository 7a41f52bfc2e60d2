// The `printf` family.

#include <llvm/ADT/Sequence.h>

#include "frontend/library/formats.h"
#include "frontend/library/primitives.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/arithmetic.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

bool is_ascii_literal(const clang::Expr* expr) {
  const clang::StringLiteral* literal = as_string(expr->IgnoreParenCasts());
  return literal != nullptr && llvm::all_of(llvm::seq(literal->getLength()),
                                            [&](unsigned i) { return literal->getCodeUnit(i) < 128; });
}

}  // namespace

Value Formats::print(const Use& use, bool is_measured) {
  may_fail_.reset();
  if (is_measured && !certain_format(*use.unit, use.format.source))
    may_fail_ = body_.temporary(ir::Type::boolean());
  const auto finish = [&](const Output& output) { return is_measured ? finish_print(output) : Value(); };
  return check_use(
      use,
      [&](const Format& format, const FormatText& text) {
        return finish(print_known(use, format, text, is_measured));
      },
      [&] { return finish({{{}, largest(context_.IntTy)}, true}); });
}

Value Formats::finish_print(const Output& output) {
  if (output.may_fail && !may_fail_) may_fail_ = body_.temporary(ir::Type::boolean());
  if (may_fail_) body_.assign(*may_fail_, Expr::constant(output.may_fail ? 1 : 0));
  // Output that is too long for any object fails every check that it meets.
  const Value longest = largest(context_.getPointerDiffType());
  const auto capped = [&](const Value& length) {
    if (length.range.at_most(longest.expr.value())) return length;
    return body_.hold(
        {select(less(longest.expr, length.expr), longest.expr, length.expr), {0, longest.expr.value()}});
  };
  Value length = output.least.expr == output.most.expr
                     ? capped(output.least)
                     : primitives().any_between(capped(output.least), capped(output.most));
  if (!destination_) return length;
  const auto& [buffer, room] = *destination_;
  const Expr written = select(less(length.expr, room), length.expr + Expr::constant(1), room);
  for (const auto& [string, bytes] : output.read) primitives().check_apart(buffer, written, string, bytes);
  return length;
}

Formats::Output Formats::print_known(const Use& use, const Format& format, const FormatText& text,
                                     bool is_measured, std::vector<Deferred>* strings) {
  const Value plain = Expr::constant(format.plain_characters);
  Output whole{text.is_translated ? Extent{{}, largest(context_.IntTy)} : Extent{plain, plain}};
  for (const Directive& directive : format.directives) {
    if (directive.conversion == 'p') body_.expose(use.arguments[*directive.argument].value.expr);
    if (directive.conversion == 'n') store_scanned(use, directive, largest(context_.IntTy));
    if (directive.conversion == 'n' || (!is_measured && directive.conversion != 's')) continue;
    const bool has_locale = linker_.symbols().is_used("setlocale") || linker_.symbols().is_used("uselocale");
    const Output part =
        directive.conversion == 's'
            ? print_string(use, directive, strings)
            : Output{extent_of(*use.unit->context, body_, directive, use.arguments, has_locale),
                     directive.conversion == 'c' && directive.is_wide() != use.is_wide};
    if (!is_measured) continue;
    const Value width = width_of(directive, use.arguments);
    const bool is_exact = whole.least.expr == whole.most.expr && part.least.expr == part.most.expr;
    const bool is_deferred = directive.conversion == 's' && strings != nullptr;
    whole.most = body_.shallow(compute(Op::add, whole.most, larger_of(width, part.most)));
    if (!is_deferred)
      whole.least =
          is_exact ? whole.most : body_.shallow(compute(Op::add, whole.least, larger_of(width, part.least)));
    llvm::append_range(whole.read, part.read);
    whole.may_fail = whole.may_fail || part.may_fail;
  }
  return whole;
}

Formats::Output Formats::print_string(const Use& use, const Directive& directive,
                                      std::vector<Deferred>* strings) {
  const Actual& string = use.arguments[*directive.argument];
  const ir::Type size_type = type_of(context_.getSizeType());
  const bool is_converted = directive.is_wide() != use.is_wide && !is_ascii_literal(string.source);
  std::optional<Expr> limit;
  if (directive.precision) limit = Expr::constant(*directive.precision);
  if (directive.precision_argument)
    limit =
        wrap(arithmetic().coerce(use.arguments[*directive.precision_argument].value, type_of(context_.IntTy)),
             size_type)
            .expr;
  if (strings != nullptr) {
    strings->push_back({string.value.expr, limit.value_or(Expr::constant(*size_type.range().high))});
    return {{}, is_converted};
  }
  const Value length = directive.is_wide() ? primitives().measure_wide(string, limit, use.where)
                                           : primitives().measure(string, limit, use.where);
  if (!is_converted)
    return {{length, length}, false, {{string, limit ? length.expr : length.expr + Expr::constant(1)}}};
  return {{{}, use.is_wide ? length : compute(Op::multiply, length, Expr::constant(max_character_bytes))},
          true};
}

}  // namespace stratify::frontend
