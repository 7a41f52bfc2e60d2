#include "memory/cycles.h"

#include <utility>

namespace stratify::memory {

Search search_from(const Edges& edges, std::uint32_t root) {
  enum class State : std::uint8_t { fresh, open, closed };
  Search search{{}, std::vector<bool>(edges.size())};
  std::vector<State> states(edges.size(), State::fresh);
  std::vector<std::pair<std::uint32_t, std::size_t>> stack{{root, 0}};
  states[root] = State::open;
  while (!stack.empty()) {
    auto& [node, done] = stack.back();
    if (done == edges[node].size()) {
      states[node] = State::closed;
      search.postorder.push_back(node);
      stack.pop_back();
    } else if (const std::uint32_t next = edges[node][done++]; states[next] == State::fresh) {
      states[next] = State::open;
      stack.emplace_back(next, 0);
    } else if (states[next] == State::open) {
      search.closes_cycle[next] = true;
    }
  }
  return search;
}

std::vector<bool> reachable_from(const Edges& edges, std::vector<std::uint32_t> roots) {
  std::vector<bool> seen(edges.size());
  while (!roots.empty()) {
    const std::uint32_t node = roots.back();
    roots.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    roots.insert(roots.end(), edges[node].begin(), edges[node].end());
  }
  return seen;
}

// Kosaraju's algorithm: in reverse postorder, each backward search finds one strongly connected component.
std::vector<bool> on_cycle(const Edges& edges, std::uint32_t root) {
  const std::vector<std::uint32_t> postorder = search_from(edges, root).postorder;
  Edges reversed(edges.size());
  for (const std::uint32_t node : postorder) {
    for (const std::uint32_t next : edges[node]) reversed[next].push_back(node);
  }
  std::vector<bool> cyclic(edges.size());
  std::vector<bool> placed(edges.size());
  for (auto first = postorder.rbegin(); first != postorder.rend(); ++first) {
    std::vector<std::uint32_t> pending;
    if (!placed[*first]) pending = reversed[*first];
    while (!pending.empty()) {
      const std::uint32_t node = pending.back();
      pending.pop_back();
      if (placed[node]) continue;
      placed[node] = cyclic[node] = true;
      pending.insert(pending.end(), reversed[node].begin(), reversed[node].end());
    }
    placed[*first] = true;
  }
  return cyclic;
}

}  // namespace stratify::memory
