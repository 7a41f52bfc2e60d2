#include "certify/signals/confirm.h"

#include <ranges>

#include "certify/signals/cycle.h"
#include "certify/signals/unfolding.h"
#include "effort/budgets.h"
#include "ir/edges.h"

namespace stratify::certify::signals {
namespace {

struct Attempt {
  unsigned max_turns;
  bool goes_far;
};

/// The cheapest first. A long loop is more often a stream of samples than the taps of a filter.
constexpr std::array<Attempt, 3> attempts{{{16, false}, {16, true}, {300, true}}};

/// For each node that a test depends on, those to settle before it. Any order is sound.
ir::Edges sources_of(const Dataflow& flow) {
  ir::Edges sources(flow.nodes.size());
  std::vector<NodeId> pending;
  for (const Dataflow::Test& test : flow.tests) {
    pending.push_back(test.place);
    ir::collect_variables(test.condition, pending);
  }
  while (!pending.empty()) {
    const NodeId id = pending.back();
    pending.pop_back();
    if (id == Dataflow::entry || !sources[id].empty()) continue;
    const Node& node = flow.nodes[id];
    if (node.kind == Node::Kind::choice) sources[id] = flow.forks[node.group];
    sources[id].push_back(node.place);
    for (const ir::Expr& term : node.terms) ir::collect_variables(term, sources[id]);
    normalize(sources[id]);
    pending.insert(pending.end(), sources[id].begin(), sources[id].end());
  }
  return sources;
}

/// The checks, in order, of which some test may fail.
std::vector<ir::CheckId> failing(const Dataflow& flow, bool goes_far, Work& work) {
  NodeRanges known(flow);
  Deriver deriver(flow, known, goes_far, work);
  const ir::Edges sources = sources_of(flow);
  std::vector<std::vector<NodeId>> components = ir::components(sources);
  for (std::vector<NodeId>& nodes : components | std::views::reverse) {
    normalize(nodes);
    const NodeId first = nodes.front();
    if (nodes.size() > 1 || contains(sources[first], first)) {
      for (const NodeId id : nodes) known.cycles[id] = first;
      settle_cycle(flow, nodes, known, deriver);
    } else if (!sources[first].empty()) {
      known.values[first] = intersection(known.values[first], deriver.derive(first, true));
    }
  }
  std::vector<ir::CheckId> result;
  for (const Dataflow::Test& test : flow.tests) {
    if (!contains(result, test.check) && deriver.may_fail(test)) insert(result, test.check);
  }
  return result;
}

/// The checks of which the program holds every copy.
std::vector<ir::CheckId> checks_in(const ir::NumericProgram& program) {
  std::vector<ir::CheckId> found;
  for (const ir::Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        if (const auto* check = std::get_if<ir::Check>(&instruction)) found.push_back(check->id);
      }
    }
  }
  normalize(found);
  return set_difference(found, program.passed_elsewhere);
}

}  // namespace

std::vector<ir::CheckId> unconfirmed(const ir::NumericProgram& program, const ir::Proof& proof,
                                     std::vector<ir::CheckId> claims, unsigned effort,
                                     const std::function<bool()>& must_stop) {
  if (claims.empty()) return claims;
  const std::vector<ir::CheckId> absent = set_difference(claims, checks_in(program));
  claims = set_difference(claims, absent);
  Work work(effort::signal_proof_steps.at(effort), must_stop);
  try {
    bool has_longer_loop = true;
    for (const auto& [max_turns, goes_far] : attempts) {
      if (claims.empty() || (max_turns > attempts[0].max_turns && !has_longer_loop)) break;
      const Unfolding unfolding = unfold(program, proof, claims, max_turns, work);
      has_longer_loop = unfolding.has_longer_loop;
      claims = failing(unfolding.flow, goes_far, work);
    }
  } catch (const GivenUp&) {
    return set_union(claims, absent);
  }
  return set_union(claims, absent);
}

}  // namespace stratify::certify::signals
