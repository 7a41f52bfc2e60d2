#include "memory/expand/inlining.h"

#include "memory/cycles.h"

namespace stratify::memory {
namespace {

/// A function this small costs about as much as a call to it.
constexpr std::uint64_t always_inlined = 48;
/// The same for one that takes floats. No contract relates them, so a shared copy mixes the signals of all
/// its callers.
constexpr std::uint64_t always_inlined_with_floats = 256;

struct CallGraph {
  ir::Edges calls;  ///< One edge for each call site.
  std::vector<std::uint64_t> sizes;
  std::vector<bool> is_asynchronous;
  /// It has an open check, or an effect that cannot be told by a set of objects.
  std::vector<bool> is_needed;
  std::vector<values::Reach> effects;
};

/// What all contexts of one function have in common.
struct Usage {
  std::vector<bool> is_reached;
  std::set<std::pair<values::Site, FunctionId>> calls;
};

bool has_lasting_effect(const ir::SourceProgram& source, const ir::Statement& statement) {
  if (const auto* allocate = std::get_if<ir::Allocate>(&statement))
    return source.objects[allocate->object].storage == ir::Object::Storage::heap;
  if (const auto* call = std::get_if<ir::Call>(&statement)) return call->is_asynchronous;
  if (const auto* clobber = std::get_if<ir::Clobber>(&statement)) return clobber->all_memory;
  return std::holds_alternative<ir::Free>(statement) || std::holds_alternative<ir::Resume>(statement);
}

bool takes_floats(const ir::SourceProgram& source, FunctionId function) {
  return !source.functions[function].is_model &&
         std::ranges::any_of(source.functions[function].parameters,
                             [&](VarId parameter) { return source.variables[parameter].type.is_ieee(); });
}

CallGraph call_graph(const Program& program) {
  const ir::SourceProgram& source = *program.source;
  const std::size_t count = source.functions.size();
  CallGraph graph{ir::Edges(count), std::vector<std::uint64_t>(count), std::vector<bool>(count),
                  std::vector<bool>(count, program.open == nullptr), std::vector<values::Reach>(count)};
  std::vector<Usage> usages(count);
  for (const values::Context& context : program.findings->contexts) {
    Usage& usage = usages[context.function];
    usage.is_reached.resize(context.is_reached.size());
    for (BlockId block = 0; block < context.is_reached.size(); ++block) {
      if (context.is_reached[block]) usage.is_reached[block] = true;
    }
    for (const values::Context::Call& call : context.calls) usage.calls.emplace(call.site, call.callee);
    graph.effects[context.function].add(context.effects);
    const auto is_open = [&](ir::CheckId id) { return program.open != nullptr && (*program.open)[id]; };
    if (std::ranges::any_of(context.doubted, is_open) || context.may_copy_unset)
      graph.is_needed[context.function] = true;
  }
  for (FunctionId function = 0; function < count; ++function) {
    const auto& body = source.functions[function].body;
    Usage& usage = usages[function];
    for (BlockId block = 0; body && block < body->blocks.size(); ++block) {
      if (program.open != nullptr && (usage.is_reached.empty() || !usage.is_reached[block])) continue;
      const std::vector<ir::Statement>& statements = body->blocks[block].statements;
      graph.sizes[function] += statements.size() + 1;
      for (std::uint32_t index = 0; index < statements.size(); ++index) {
        if (has_lasting_effect(source, statements[index])) graph.is_needed[function] = true;
        const auto* call = std::get_if<ir::Call>(&statements[index]);
        if (program.open == nullptr && call != nullptr && call->callee.op() == Op::function_address)
          usage.calls.insert({{block, index}, call->callee.id()});
      }
    }
    for (const auto& [site, callee] : usage.calls) {
      if (callee == none || !source.functions[callee].body) continue;
      graph.calls[function].push_back(callee);
      if (std::get<ir::Call>(body->blocks[site.first].statements[site.second]).is_asynchronous)
        graph.is_asynchronous[callee] = true;
    }
  }
  return graph;
}

/// Gives each function the effects and needs of all that it calls.
void close(CallGraph& graph, const std::vector<ir::Node>& callees_first) {
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const FunctionId function : callees_first) {
      for (const FunctionId callee : graph.calls[function]) {
        if (graph.is_needed[function]) break;
        if (graph.is_needed[callee]) graph.is_needed[function] = true;
        has_changed |= graph.is_needed[callee] ||
                       (callee != function && graph.effects[function].add(graph.effects[callee]));
      }
    }
  }
}

}  // namespace

Inlining choose_inlining(const Program& program) {
  const FunctionId start = program.source->start;
  CallGraph graph = call_graph(program);
  const Search search = search_from(graph.calls, start);
  std::vector<std::size_t> call_sites(graph.calls.size());
  for (const FunctionId function : search.postorder) {
    for (const FunctionId callee : graph.calls[function]) ++call_sites[callee];
    // The numeric program must see all that threads do, to know which objects they share.
    if (graph.is_asynchronous[function]) graph.is_needed.assign(graph.is_needed.size(), true);
  }
  graph.is_needed[start] = true;
  close(graph, search.postorder);

  std::vector<Treatment> treatments(graph.calls.size());
  const auto total_size = [&](std::uint64_t largest_kept, std::uint64_t largest_copied) {
    std::vector<std::uint64_t> sizes = graph.sizes;
    std::uint64_t total = 0;
    for (const FunctionId function : search.postorder)
      treatments[function] = search.closes_cycle[function] ? Treatment::shared : Treatment::inlined;
    for (const FunctionId function : search.postorder) {
      bool has_gap = false;
      for (const FunctionId callee : graph.calls[function]) {
        sizes[function] += treatments[callee] == Treatment::inlined ? sizes[callee] : 1;
        has_gap = has_gap || treatments[callee] == Treatment::skipped;
      }
      if (!graph.is_needed[function] &&
          (sizes[function] > largest_kept || (has_gap && sizes[function] > always_inlined))) {
        treatments[function] = Treatment::skipped;
      } else if (function == start || graph.is_asynchronous[function] ||
                 (call_sites[function] > 1 && sizes[function] > largest_copied &&
                  (sizes[function] > always_inlined_with_floats ||
                   !takes_floats(*program.source, function)))) {
        treatments[function] = Treatment::shared;
      }
      if (treatments[function] == Treatment::shared) total += sizes[function];
    }
    return total;
  };
  effort::Ledger& ledger = *program.ledger;
  const std::uint64_t budget = ledger[effort::inlined_statements];
  std::uint64_t largest_kept = budget;
  std::uint64_t largest_copied = budget;
  while (total_size(largest_kept, largest_copied) > budget && largest_copied > always_inlined)
    (largest_kept > always_inlined ? largest_kept : largest_copied) /= 2;
  for (const FunctionId function : search.postorder) {
    const bool is_forced =
        function == start || search.closes_cycle[function] || graph.is_asynchronous[function];
    if (treatments[function] == Treatment::skipped) ledger.run_out(effort::inlined_statements);
    if (treatments[function] == Treatment::shared && !is_forced)
      ledger.run_out(effort::inlined_statements, function);
  }
  return {std::move(treatments), std::move(graph.effects)};
}

}  // namespace stratify::memory
