// The primitives that measure a string.

#include <fmt/format.h>

#include "frontend/library/primitives.h"
#include "frontend/syntax/initializers.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

ir::CheckId end_check(Checks& checks, const std::string& text, const clang::Expr* where) {
  return checks.add(CheckKind::bounds, where, fmt::format("the string '{}' ends within its object", text),
                    fmt::format("the string '{}' may not end within its object", text));
}

ir::CheckId content_check(Checks& checks, const std::string& text, const clang::Expr* where) {
  return checks.add(CheckKind::uninitialized, where, fmt::format("the string '{}' is initialised", text),
                    fmt::format("the string '{}' may be uninitialised", text));
}

}  // namespace

Value Primitives::measure(const Actual& string, const std::optional<Expr>& limit, const clang::Expr* where) {
  body_.emit(checks().pointer_check(string.value.expr, where, string.text));
  const Expr length = body_.temporary(type_of(context_.getSizeType()));
  body_.emit(ir::MeasureString{length.id(), string.value.expr, limit, end_check(checks(), string.text, where),
                               content_check(checks(), string.text, where)});
  if (linker_.checks_races()) {
    const Expr whole = length + Expr::constant(1);
    checks().check_race(string.value.expr, limit ? select(less(*limit, whole), *limit, whole) : whole, false,
                        false, where, string.text);
  }
  // The zero that ends it is in the object too.
  return {length, {0, *length.type().range().high - (limit ? 0 : 1)}};
}

// The IR measures only bytes, so this is a loop.
Value Primitives::measure_wide(const Actual& string, const std::optional<Expr>& limit,
                               const clang::Expr* where) {
  const std::uint64_t width = bytes_of(context_.getWideCharType());
  const clang::StringLiteral* literal =
      string.source != nullptr ? as_string(string.source->IgnoreParenCasts()) : nullptr;
  if (literal != nullptr && literal->getCharByteWidth() == width) {
    unsigned count = 0;
    while (count < literal->getLength() && literal->getCodeUnit(count) != 0) ++count;
    const Expr whole = Expr::constant(count);
    return limit ? body_.hold({select(less(*limit, whole), *limit, whole), {0, count}}) : whole;
  }
  const Expr& start = string.value.expr;
  body_.emit(checks().pointer_check(start, where, string.text));
  const Expr length = body_.temporary(type_of(context_.getSizeType()));
  body_.assign(length, Expr());
  const ir::BlockId head = body_.fork(body_.current());
  const ir::BlockId read = body_.add_block();
  const ir::BlockId next = body_.add_block();
  const ir::BlockId done = body_.add_block();
  body_.continue_in(head);
  body_.branch({limit ? less(length, *limit) : Expr::constant(1)}, read, done);
  body_.continue_in(read);
  const Expr place = advance(start, length, width);
  body_.emit(ir::CheckAccess{
      .pointer = place, .bytes = Expr::constant(width), .bounds = end_check(checks(), string.text, where)});
  checks().check_race(place, Expr::constant(width), false, false, where, string.text);
  const Value character = accesses().load(place, type_of(context_.getWideCharType()), width,
                                          content_check(checks(), string.text, where));
  body_.branch({truth(character.expr)}, next, done);
  body_.continue_in(next);
  body_.assign(length, length + Expr::constant(1));
  body_.link(next, head);
  body_.continue_in(done);
  return {length, {0, *type_of(context_.getPointerDiffType()).range().high / Integer(width)}};
}

}  // namespace stratify::frontend
