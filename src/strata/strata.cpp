#include "strata/strata.h"

#include <numeric>
#include <ranges>
#include <unordered_map>

namespace stratify::strata {

std::vector<Stratum> stratify(const DependencyGraph& graph,
                              const std::function<bool(const VarSet&)>& wanted) {
  std::vector<Stratum> strata;
  for (const std::vector<ir::Node>& component : ir::components(graph.sources)) {
    VarSet own;
    for (const ir::Node node : component) {
      if (node < graph.variables.size()) own.push_back(graph.variables[node]);
    }
    normalize(own);
    if (!own.empty() && (!wanted || wanted(own))) strata.push_back({graph.closure(own), own});
  }
  std::ranges::sort(
      strata, {}, [](const Stratum& stratum) { return std::pair(stratum.variables.size(), stratum.own[0]); });
  if (strata.empty() || strata.back().variables.size() < graph.variables.size())
    strata.push_back({graph.variables, {}});
  return strata;
}

std::vector<std::size_t> greatest_below(std::span<const Stratum> strata, const Stratum& upper,
                                        std::span<const std::size_t> candidates) {
  std::vector<std::size_t> chosen;
  for (const std::size_t index : std::views::reverse(candidates)) {
    const auto covers = [&](std::size_t other) { return strata[index].is_below(strata[other]); };
    if (strata[index].is_below(upper) && std::ranges::none_of(chosen, covers)) chosen.push_back(index);
  }
  std::ranges::reverse(chosen);
  return chosen;
}

std::vector<std::vector<std::size_t>> levels(std::span<const Stratum> strata) {
  std::vector<std::vector<std::size_t>> result;
  // A stratum is below those that hold its first own variable.
  std::unordered_map<VarId, std::size_t> level_of;
  for (std::size_t index = 0; index + 1 < strata.size(); ++index) {
    std::size_t level = 0;
    for (const VarId variable : strata[index].variables) {
      if (const auto lower = level_of.find(variable); lower != level_of.end())
        level = std::max(level, lower->second + 1);
    }
    level_of.emplace(strata[index].own.front(), level);
    if (level == result.size()) result.emplace_back();
    result[level].push_back(index);
  }
  result.push_back({strata.size() - 1});
  return result;
}

std::vector<std::vector<std::size_t>> immediate_predecessors(std::span<const Stratum> strata) {
  std::vector<std::size_t> indices(strata.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::vector<std::vector<std::size_t>> result;
  result.reserve(strata.size());
  for (const std::size_t index : indices)
    result.push_back(greatest_below(strata, strata[index], std::span(indices).first(index)));
  return result;
}

}  // namespace stratify::strata
