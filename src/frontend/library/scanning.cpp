// The `scanf` family.

#include "frontend/library/formats.h"
#include "frontend/library/primitives.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

Value Formats::scan(const Use& use, const Value& limit) {
  return check_use(
      use, [&](const Format& format, const FormatText&) { return scan_known(use, format, limit); },
      [&] { return primitives().any_between(Expr::constant(-1), largest(context_.IntTy)); });
}

Value Formats::scan_known(const Use& use, const Format& format, const Value& limit) {
  const auto is_counted = [](const Directive& directive) {
    return directive.argument && directive.conversion != 'n';
  };
  const auto total = std::ranges::count_if(format.directives, is_counted);
  Value count = primitives().any_between(Expr::constant(-1), Expr::constant(total));
  const auto when = [&](const Expr& happens, const auto& store) {
    const ir::BlockId stored = body_.add_block();
    const ir::BlockId skipped = body_.add_block();
    body_.branch({happens}, stored, skipped);
    body_.continue_in(stored);
    store();
    body_.fall_into(skipped);
  };
  const auto perhaps = [&] { return truth(body_.any(ir::Type::boolean()).expr); };
  std::ptrdiff_t before = 0;
  for (const Directive& directive : format.directives) {
    if (!directive.argument) continue;
    // `%n` is passed on the way to the next conversion. Input that ends within `%4c` is stored, but not
    // counted.
    Expr happens = less(Expr::constant(before), count.expr);
    if (directive.conversion == 'n' || (directive.conversion == 'c' && directive.width > 1))
      happens = logical_or(happens, perhaps());
    when(happens, [&] { store_scanned(use, directive, limit); });
    if (directive.has_flag("m")) {
      const Actual& target = use.arguments[*directive.argument];
      const std::uint64_t width = bytes_of(context_.VoidPtrTy);
      when(logical_and(logical_not(happens), perhaps()), [&] {
        checks().check_pointer(target.value.expr, Expr::constant(width), true, use.where, target.text);
        accesses().store(target.value.expr, Expr::null(), ir::Type::pointer(), width);
      });
    }
    if (is_counted(directive)) ++before;
  }
  return count;
}

Value Formats::most_scanned(const Directive& directive, const Value& limit) const {
  if (directive.conversion == 'c') return Expr::constant(directive.width.value_or(1));
  if (!directive.width) return limit;
  const Expr width = Expr::constant(*directive.width);
  return {select(less(limit.expr, width), limit.expr, width), {0, *directive.width}};
}

Value Formats::scanned_bytes(const Use& use, const Directive& directive, const Value& characters) const {
  if (!directive.is_among("cs[")) return Expr::constant(bytes_of(number_type(context_, directive)));
  const std::uint64_t narrow = use.is_wide ? max_character_bytes : 1;
  const std::uint64_t unit = directive.is_wide() ? bytes_of(context_.getWideCharType()) : narrow;
  const std::uint64_t end = directive.conversion == 'c' ? 0 : directive.is_wide() ? unit : 1;
  return compute(Op::add, compute(Op::multiply, characters, Expr::constant(unit)), Expr::constant(end));
}

void Formats::store_scanned(const Use& use, const Directive& directive, const Value& limit) {
  const Actual& target = use.arguments[*directive.argument];
  Expr pointer = target.value.expr;
  if (!directive.is_among("cs[")) {
    const clang::QualType type = number_type(context_, directive);
    checks().check_pointer(pointer, Expr::constant(bytes_of(type)), true, use.where, target.text);
    const bool is_count = directive.conversion == 'n' && leq(limit.range, type_of(type).range());
    accesses().write({.type = type, .address = pointer},
                     is_count ? primitives().any_between({}, limit) : accesses().arbitrary(type));
    return;
  }
  Value characters = most_scanned(directive, limit);
  if (directive.conversion != 'c') characters = primitives().any_between(Expr::constant(1), characters);
  const Expr bytes = scanned_bytes(use, directive, characters).expr;
  if (directive.has_flag("m")) {
    const std::uint64_t width = bytes_of(context_.VoidPtrTy);
    checks().check_pointer(pointer, Expr::constant(width), true, use.where, target.text);
    pointer = body_.temporary(ir::Type::pointer());
    const ir::Object block{
        .storage = ir::Object::Storage::heap, .function = body_.function(), .alignment = width};
    body_.emit(ir::Allocate{program_.add(block), bytes, pointer.id()});
    accesses().store(target.value.expr, pointer, ir::Type::pointer(), width);
  } else {
    checks().check_pointer(pointer, bytes, true, use.where, target.text);
    if (model_call_ != nullptr) {
      const auto index = std::ranges::find(model_call_->arguments, target.source, &Actual::source) -
                         model_call_->arguments.begin();
      if (std::cmp_less(index, model_call_->arrays.size()))
        primitives().check_within_array(model_call_->arrays[index], pointer, bytes);
    }
  }
  const Expr end = scanned_bytes(use, directive, {}).expr;
  const Expr content =
      scanned_bytes(use, Directive{.conversion = 'c', .length = directive.length}, characters).expr;
  body_.emit(ir::Fill{pointer, std::nullopt, content});
  if (!end.is_constant(0)) body_.emit(ir::Fill{advance(pointer, content, 1), Expr(), end});
}

}  // namespace stratify::frontend
