#include "memory/lower.h"

#include <optional>

#include "memory/encode/translate.h"
#include "memory/expand/expand.h"
#include "memory/facts/recency.h"
#include "memory/facts/reloads.h"
#include "memory/simplify/simplify.h"

namespace stratify::memory {

ir::NumericProgram lower(const ir::SourceProgram& source, const values::Findings& findings,
                         const std::vector<bool>* open, effort::Ledger& ledger) {
  Program program = expand(source, findings, open, ledger);
  std::optional<PointsTo> points_to(std::in_place, program);
  if (split_heap_sites(program, *points_to)) points_to.emplace(program);
  const Lifetimes lifetimes(program, *points_to);
  const std::vector<ObjectLayout> layouts = choose_layouts(program, *points_to, lifetimes);
  forward_loads(program, *points_to, lifetimes, layouts);
  return simplify(translate(program, *points_to, lifetimes, layouts));
}

}  // namespace stratify::memory
