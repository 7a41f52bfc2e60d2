#include "memory/encode/ends.h"

#include "memory/arithmetic.h"

namespace stratify::memory {
namespace {

/// Whether a step has to update the cell. A callee sees to all memory but what its callers own.
bool is_affected(const Encoding& in, const Cell& cell, bool is_call) {
  return is_call ? in.lifetimes[cell.label()].owner == in.out.procedure() : in.is_visible(cell.label());
}

}  // namespace

void invalidate_pointers(const Encoding& in, const Cells& cells, const Step& step, const VarSet& live) {
  std::vector<Label> ended = in.lifetimes.ended_by(step);
  std::erase_if(ended, [&](Label label) { return in.lifetimes[label].dangling != Dangling::tracked; });
  if (ended.empty()) return;
  const auto* release = std::get_if<ir::Free>(&step);
  const bool is_call = std::holds_alternative<ir::Invoke>(step);
  const Expr freed = release != nullptr ? in.values.evaluate(release->pointer).main : number(ended[0]);

  const auto mark = [&](const Slot& slot, bool is_freed_pointer) {
    const VarId flag = slot.variables[Slot::dead];
    const auto is_ended = [&](const Target& target) { return contains(ended, target.label); };
    if (flag == none || std::ranges::none_of(slot.targets, is_ended)) return;
    const Value pointer = in.values.read(slot);
    const bool is_one_instance = std::ranges::all_of(slot.targets, [&](const Target& target) {
      return !is_ended(target) || in.lifetimes[target.label].is_unique;
    });
    Expr is_hit = is_call ? number(1) : ir::equal(pointer.main, freed);
    if (is_call || !(is_one_instance || is_freed_pointer)) is_hit = ir::logical_and(is_hit, any_truth());
    if (slot.targets.may_be_null())
      is_hit = ir::logical_and(is_hit, ir::not_equal(pointer.main, number(null_label)));
    in.out.assign(flag, ir::select(is_hit, number(1), pointer.is_dead));
  };
  for (const VarId variable : live)
    mark(in.values.slot_of(variable), release != nullptr && release->pointer == in.program.use(variable));

  std::set<VarId> done;
  for (const Label label : ended) {
    for (const Cell* cell : cells.holders(label)) {
      const VarId flag = cell->slot().variables[Slot::dead];
      if (flag == none || !is_affected(in, *cell, is_call) || !done.insert(flag).second) continue;
      if (!cell->is_table()) {
        mark(cell->slot(), false);
      } else {
        in.out.emit(ir::Reset{flag, number(1), true});
      }
    }
  }
}

void age_pointers(const Encoding& in, const Cells& cells, const Step& step, const VarSet& live) {
  const bool is_call = std::holds_alternative<ir::Invoke>(step);
  for (const Label newest : in.lifetimes.replaced_by(step)) {
    const Expr older = number(in.program.regions[newest].older);
    const auto relabel = [&](const Slot& slot) {
      if (!slot.targets.has(newest)) return;
      const Value pointer = in.values.read(slot);
      const Expr is_hit = ir::logical_and(has_label(pointer, newest), is_call ? any_truth() : number(1));
      in.out.assign(slot.variables[Slot::main], ir::select(is_hit, older, pointer.main));
    };
    for (const VarId variable : live) relabel(in.values.slot_of(variable));
    for (const Cell* cell : cells.holders(newest)) {
      if (!is_affected(in, *cell, is_call)) continue;
      if (!cell->is_table()) {
        relabel(cell->slot());
      } else {
        in.out.emit(ir::Reset{cell->slot().variables[Slot::main], older, true});
      }
    }
  }
}

}  // namespace stratify::memory
