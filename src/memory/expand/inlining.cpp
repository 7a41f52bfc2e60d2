#include "memory/expand/inlining.h"

#include "memory/cycles.h"

namespace stratify::memory {
namespace {

constexpr std::uint64_t statement_budget = 100'000;
/// A function this small costs about as much as a call to it.
constexpr std::uint64_t always_inlined = 48;

struct CallGraph {
  ir::Edges calls;  ///< One edge for each call site.
  std::vector<std::uint64_t> sizes;
  std::vector<bool> is_asynchronous;
};

CallGraph call_graph(const ir::SourceProgram& source, const CallTargets& targets) {
  const std::size_t count = source.functions.size();
  CallGraph graph{ir::Edges(count), std::vector<std::uint64_t>(count), std::vector<bool>(count)};
  for (FunctionId function = 0; function < count; ++function) {
    const auto& body = source.functions[function].body;
    for (BlockId block = 0; body && block < body->blocks.size(); ++block) {
      const std::vector<ir::Statement>& statements = body->blocks[block].statements;
      graph.sizes[function] += statements.size() + 1;
      for (std::size_t index = 0; index < statements.size(); ++index) {
        const auto* call = std::get_if<ir::Call>(&statements[index]);
        if (call == nullptr) continue;
        std::vector<FunctionId> callees = callees_of(*call, {function, block, index}, targets);
        if (may_leave_program(source, *call))
          callees.insert(callees.end(), targets.handed_out.begin(), targets.handed_out.end());
        for (const FunctionId callee : callees) {
          graph.calls[function].push_back(callee);
          if (call->is_asynchronous) graph.is_asynchronous[callee] = true;
        }
      }
    }
  }
  return graph;
}

}  // namespace

std::vector<FunctionId> callees_of(const ir::Call& call, const CallSite& site, const CallTargets& targets) {
  if (call.callee.op() == Op::function_address) return {call.callee.id()};
  const auto found = targets.indirect.find(site);
  if (found == targets.indirect.end()) return {};
  return {found->second.begin(), found->second.end()};
}

bool may_leave_program(const ir::SourceProgram& source, const ir::Call& call) {
  return call.callee.op() != Op::function_address || !source.functions[call.callee.id()].body;
}

std::vector<bool> choose_shared(const ir::SourceProgram& source, const CallTargets& targets) {
  const CallGraph graph = call_graph(source, targets);
  const Search search = search_from(graph.calls, source.start);
  std::vector<std::size_t> call_sites(graph.calls.size());
  for (const FunctionId function : search.postorder) {
    for (const FunctionId callee : graph.calls[function]) ++call_sites[callee];
  }
  for (std::uint64_t limit = statement_budget;; limit /= 2) {
    std::vector<bool> shared = search.closes_cycle;
    std::vector<std::uint64_t> sizes = graph.sizes;
    std::uint64_t total = 0;
    shared[source.start] = true;
    for (const FunctionId function : search.postorder) {
      for (const FunctionId callee : graph.calls[function])
        sizes[function] += shared[callee] ? 1 : sizes[callee];
      if (graph.is_asynchronous[function] || (call_sites[function] > 1 && sizes[function] > limit))
        shared[function] = true;
      if (shared[function]) total += sizes[function];
    }
    if (total <= statement_budget || limit <= always_inlined) return shared;
  }
}

}  // namespace stratify::memory
