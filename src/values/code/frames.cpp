#include "values/code/frames.h"

#include <numeric>
#include <queue>

#include "ir/liveness.h"
#include "values/code/parts.h"

namespace stratify::values {

FrameLayout::FrameLayout(const ir::Graph<ir::Statement>& graph, std::span<const ir::BlockId> order,
                         const std::map<Site, StatementEqualities>& equalities, const VarSet& parameters,
                         const VarSet& kept, std::size_t variables, const std::function<VarId(VarId)>& rank)
    : slots_(variables) {
  const auto uses_at = [&](const Site& site) {
    VarSet uses = reads_of(graph.blocks[site.first].statements[site.second]);
    if (const auto found = equalities.find(site); found != equalities.end()) {
      for (const auto& equality : found->second.related) unite(uses, equality->variables);
      if (found->second.known) unite(uses, ir::variables_of(*found->second.known));
    }
    for (VarId& variable : uses) variable = rank(variable);
    return uses;
  };

  // Each variable gets the stretch of statements, in order, from its first appearance to its last.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> stretches(variables, {UINT32_MAX, 0});
  const auto cover = [&](VarId variable, std::uint32_t time) {
    stretches[variable] = {std::min(stretches[variable].first, time),
                           std::max(stretches[variable].second, time)};
  };
  ir::Liveness liveness(graph);
  for (const ir::BlockId block : order) {
    const std::vector<ir::Statement>& statements = graph.blocks[block].statements;
    for (std::uint32_t index = 0; index < statements.size(); ++index) {
      for (const VarId used : uses_at({block, index})) liveness.use(block, used);
      if (const VarId target = target_of(statements[index]); target != ir::none)
        liveness.define(block, rank(target));
    }
    for (const VarId used : block == graph.exit ? kept : VarSet()) liveness.use(block, used);
  }
  live_in_ = liveness.solve();
  for (const VarId parameter : parameters) cover(parameter, 0);
  std::uint32_t time = 0;
  for (const ir::BlockId block : order) {
    const std::vector<ir::Statement>& statements = graph.blocks[block].statements;
    for (const VarId variable : live_in_[block]) cover(variable, time);
    const std::uint32_t start = time + 1;
    time = start + statements.size() + 1;
    VarSet live = block == graph.exit ? kept : ir::live_after(graph.blocks[block], live_in_);
    for (const VarId variable : live) cover(variable, time - 1);
    for (auto index = static_cast<std::uint32_t>(statements.size()); index-- > 0;) {
      if (std::holds_alternative<ir::Call>(statements[index]) ||
          std::holds_alternative<ir::Resume>(statements[index]))
        after_calls_[{block, index}] = live;
      if (const VarId target = target_of(statements[index]); target != ir::none) {
        erase(live, rank(target));
        cover(rank(target), start + index);
      }
      for (const VarId used : uses_at({block, index})) {
        insert(live, used);
        cover(used, start + index);
      }
    }
  }

  // Linear scan, after Poletto and Sarkar.
  std::vector<VarId> by_start(variables);
  std::iota(by_start.begin(), by_start.end(), 0);
  std::ranges::sort(by_start, {},
                    [&](VarId variable) { return std::pair(stretches[variable].first, variable); });
  std::priority_queue<std::pair<std::uint32_t, Slot>, std::vector<std::pair<std::uint32_t, Slot>>,
                      std::greater<>>
      busy;
  for (const VarId variable : by_start) {
    const auto [first, last] = stretches[variable];
    if (!busy.empty() && busy.top().first < first) {
      slots_[variable] = busy.top().second;
      busy.pop();
    } else {
      slots_[variable] = slot_count_++;
    }
    busy.emplace(last, slots_[variable]);
  }
}

}  // namespace stratify::values
