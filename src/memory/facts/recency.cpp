#include "memory/facts/recency.h"

#include "memory/facts/lifetimes.h"

namespace stratify::memory {

bool split_heap_sites(Program& program, const PointsTo& points_to) {
  std::vector<Label> sites;
  // A thread or a long jump may hold a pointer whose label we cannot change.
  bool has_hidden_pointers = program.has_asynchronous_code();
  points_to.for_each_step([&](ProcedureId, BlockId, const Step& step) {
    has_hidden_pointers = has_hidden_pointers || std::holds_alternative<Rewind>(step);
    const auto* allocate = std::get_if<ir::Allocate>(&step);
    if (allocate != nullptr && program.regions[allocate->object].is_heap()) sites.push_back(allocate->object);
  });
  if (sites.empty() || has_hidden_pointers) return false;
  const Lifetimes lifetimes(program, points_to);
  std::erase_if(sites, [&](Label site) { return lifetimes[site].is_unique; });
  // Splitting doubles the work of each access.
  if (program.ledger->exceeds(effort::recent_sites, sites.size())) return false;
  for (const Label site : sites) {
    Region older = program.regions[site];
    older.is_older = true;
    program.regions[site].older = static_cast<Label>(program.regions.size());
    program.regions.push_back(older);
  }
  return !sites.empty();
}

}  // namespace stratify::memory
