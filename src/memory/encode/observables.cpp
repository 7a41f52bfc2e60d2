#include "memory/encode/observables.h"

#include <fmt/format.h>

namespace stratify::memory {
namespace {

/// Keeps programs with thousands of globals from listing them all at every loop.
constexpr std::size_t max_observed_cells = 48;

/// `(p - array)`, if that is what the offset of the pointer counts.
std::optional<std::string> position_text(const Encoding& in, const Loop& loop,
                                         const ir::SourceVariable& pointer, const Slot& slot) {
  if (slot.variables[Slot::offset] == none || slot.targets.size() != 1 || slot.residue != 0)
    return std::nullopt;
  const Label label = slot.targets.begin()->label;
  // With several instances, the name may denote another one than the pointer is in.
  if (std::ranges::count(loop.objects, label) == 0 || !in.lifetimes[label].is_unique) return std::nullopt;
  const ir::Object& array = in.object(label);
  if (array.element_size != pointer.pointee_size || std::cmp_not_equal(slot.unit, pointer.pointee_size))
    return std::nullopt;
  return fmt::format("({} - {})", pointer.name, array.name);
}

/// Adds the table whose element `k` is `name[k]`, if the object has one. True if so.
bool add_array(const Encoding& in, const Cells& cells, Label label, std::uint64_t element_size,
               const std::string& name, std::vector<ir::Observable>& observables) {
  if (name.empty() || !in.lifetimes[label].is_unique) return false;
  for (const Cell& cell : cells.of(label)) {
    const auto& [offsets, bytes] = cell.view().span;
    if (cell.is_table() && cell.view().type.is_integer() && std::cmp_equal(bytes, element_size) &&
        offsets.stride() == bytes && offsets.low() == 0 && cells.of(label).size() == 1) {
      observables.push_back({cell.slot().variables[Slot::main], name});
      return true;
    }
  }
  return false;
}

/// For a pointer that is null or at the start of one array: the table, and then under the same name the label
/// that says which of the two it is.
void add_pointee(const Encoding& in, const Cells& cells, const ir::SourceVariable& pointer, const Slot& slot,
                 std::vector<ir::Observable>& observables) {
  const auto is_object = [](const Target& target) { return target.label >= first_region; };
  if (slot.variables[Slot::offset] != none || slot.residue != 0 || slot.targets.has(unknown_label) ||
      std::ranges::count_if(slot.targets, is_object) != 1)
    return;
  const Label label = std::ranges::find_if(slot.targets, is_object)->label;
  if (add_array(in, cells, label, pointer.pointee_size, pointer.name, observables) &&
      slot.variables[Slot::main] != none)
    observables.push_back({slot.variables[Slot::main], pointer.name});
}

}  // namespace

std::vector<ir::Observable> observables_of(const Encoding& in, const Cells& cells, const Loop& loop) {
  std::vector<ir::Observable> observables;
  for (const VarId variable : loop.variables) {
    const ir::SourceVariable& declared = *in.program.variables[variable].source;
    const Slot& slot = in.values.slot_of(variable);
    if (declared.name.empty()) continue;
    if (!declared.type.is_pointer()) {
      observables.push_back({slot.variables[Slot::main], declared.name,
                             static_cast<VarId>(&declared - in.program.source->variables.data())});
    } else if (const std::optional<std::string> text = position_text(in, loop, declared, slot)) {
      observables.push_back({slot.variables[Slot::offset], *text});
    } else {
      add_pointee(in, cells, declared, slot, observables);
    }
  }
  const std::size_t limit = observables.size() + max_observed_cells;
  for (const Label label : loop.objects) {
    if (observables.size() < limit)
      add_array(in, cells, label, in.object(label).element_size, in.object(label).name, observables);
    for (const Cell& cell : cells.of(label)) {
      if (cell.is_table() || cell.view().type.is_pointer() || observables.size() == limit) continue;
      // An element may have been read with another type than it was declared with; a field has its own.
      const VarId variable = cell.slot().variables[Slot::main];
      const std::string& name = in.draft.program.variables[variable].name;
      if (!name.empty() && in.object(label).element_size == 0) observables.push_back({variable, name});
    }
  }
  return observables;
}

}  // namespace stratify::memory
