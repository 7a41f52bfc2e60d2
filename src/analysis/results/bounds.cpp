#include "analysis/results/bounds.h"

namespace stratify::analysis {

std::vector<LoopBound> list_bounds(const Subject& subject, const Knowledge& knowledge, Limits& limits) {
  std::optional<HeadBoxes> narrowed;
  try {
    narrowed = knowledge.narrowed_boxes(subject, limits);
  } catch (const Abandoned&) {
    return {};
  }
  std::map<std::pair<ir::LoopId, VarId>, Interval> ranges;
  std::set<ir::LoopId> related;
  for (ir::ProcedureId id = 0; id < subject.orders.size(); ++id) {
    for (const ir::LoopInstance& loop : subject.program.procedures[id].loops) {
      Box box = knowledge.boxes[id].at_start[loop.head];
      if (narrowed && (*narrowed)[id].contains(loop.head)) box = meet(box, (*narrowed)[id].at(loop.head));
      if (knowledge.cut_points[id].contains(loop.head)) related.insert(loop.source);
      for (const ir::Observable& observable :
           box.is_bottom() ? std::vector<ir::Observable>() : loop.observables) {
        const ir::Type type = subject.program.variables[observable.variable].type;
        if (observable.source == ir::none || !type.is_integer()) continue;
        Interval& range =
            ranges.try_emplace({loop.source, observable.source}, Interval::empty()).first->second;
        range = join(range, box.get(observable.variable, type).number().range());
      }
    }
  }
  std::vector<LoopBound> bounds;
  for (const auto& [key, range] : ranges) {
    const bool is_complete =
        !contains(subject.program.skipped_functions, subject.source.loops[key.first].function);
    if (is_complete && related.contains(key.first) &&
        !leq(subject.source.variables[key.second].type.range(), range))
      bounds.push_back({key.first, key.second, range});
  }
  return bounds;
}

}  // namespace stratify::analysis
