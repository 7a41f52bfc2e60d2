#include "memory/encode/measure.h"

#include "memory/arithmetic.h"

namespace stratify::memory {

Expr measure_string(const Encoding& in, const Cells& cells, const Strings& strings,
                    const ir::MeasureString& step, Value pointer) {
  const Strings::Length known = strings.measure(pointer);
  // With its terminator, a string is no larger than the largest object.
  const Expr longest = Expr::constant(*in.program.address_type().range().high - 1);
  const bool has_room = pointer.size && !may_go_elsewhere(pointer);
  const Expr room = has_room ? gathered(*pointer.size - pointer.offset) : longest + number(1);
  const std::optional<Expr> limit =
      step.limit ? std::optional(in.out.hold(in.values.folded(*step.limit))) : std::nullopt;
  const Expr is_cut_short = limit && has_room ? at_most(*limit, room) : number(0);
  const Expr is_inside = has_room ? at_most(number(0), pointer.offset) : number(1);
  in.out.check(step.bounds,
               ir::logical_and(is_inside, ir::logical_or(ir::logical_or(known.is_terminated, is_cut_short),
                                                         any_truth())));

  // The length as if there were no limit, or the room that is left if the limit comes first.
  const bool is_exact = known.low == known.high && known.high.is_deterministic();
  const Expr guessed = ir::between(number(0), longest);
  const Expr whole = in.out.hold(is_exact ? ir::select(known.is_terminated, known.high, guessed) : guessed);
  const Expr is_found = limit ? below(whole, *limit) : number(1);
  if (!is_exact) {
    const Expr is_bounded = ir::logical_and(at_most(known.low, whole), at_most(whole, known.high));
    in.out.assume(ir::select(known.is_terminated, is_bounded, number(1)));
  }
  in.out.assume(ir::logical_and(at_most(whole, longest), limit ? at_most(whole, room) : below(whole, room)));
  if (limit) in.out.assume(ir::logical_or(ir::logical_not(is_found), below(whole, room)));
  strings.learn(pointer, whole, is_found);

  if (step.initialized != none) {
    const Expr last = limit ? ir::select(is_found, whole, *limit - number(1)) : whole;
    pointer.offset = pointer.offset + ir::between(number(0), last);
    pointer.targets = pointer.targets.moved(Strided::naturals());
    const Expr is_set = cells.load(pointer, 1, Type::integer(8, true)).is_initialized;
    in.out.check(step.initialized,
                 ir::select(limit ? below(number(0), *limit) : number(1), is_set, number(1)), false);
  }
  return limit ? ir::select(is_found, whole, *limit) : whole;
}

}  // namespace stratify::memory
