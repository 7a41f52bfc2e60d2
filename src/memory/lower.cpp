#include "memory/lower.h"

#include <optional>

#include "memory/encode/translate.h"
#include "memory/expand/expand.h"
#include "memory/facts/recency.h"
#include "memory/facts/reloads.h"
#include "memory/simplify/simplify.h"

namespace stratify::memory {

ir::NumericProgram lower(const ir::SourceProgram& source) {
  // Expansion needs the targets of indirect calls, which points-to finds on the expanded program. Each round
  // that does not end the loop adds a target.
  CallTargets targets;
  while (true) {
    Program program = expand(source, targets);
    std::optional<PointsTo> points_to(std::in_place, program);
    if (points_to->add_call_targets(targets)) continue;
    if (split_heap_sites(program, *points_to) && points_to.emplace(program).add_call_targets(targets))
      continue;
    const Lifetimes lifetimes(program, *points_to);
    const std::vector<ObjectLayout> layouts = choose_layouts(program, *points_to, lifetimes);
    forward_loads(program, *points_to, lifetimes, layouts);
    return simplify(translate(program, *points_to, lifetimes, layouts));
  }
}

}  // namespace stratify::memory
