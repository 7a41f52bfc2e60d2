#include "memory/lower.h"

#include "memory/encode/translate.h"
#include "memory/expand/expand.h"
#include "memory/facts/points_to.h"
#include "memory/simplify/simplify.h"

namespace stratify::memory {

ir::NumericProgram lower(const ir::SourceProgram& source) {
  // Expansion needs the targets of indirect calls, which points-to finds on the expanded program. Each round
  // that does not end the loop adds a target.
  CallTargets targets;
  while (true) {
    const Program program = expand(source, targets);
    const PointsTo points_to(program);
    if (points_to.add_call_targets(targets)) continue;
    Draft draft = translate(program, points_to);
    return simplify(std::move(draft));
  }
}

}  // namespace stratify::memory
