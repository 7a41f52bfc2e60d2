#include "frontend/firmware/lock_attempts.h"

#include <map>
#include <set>

namespace stratify::frontend {
namespace {

using Graph = ir::Graph<ir::Statement>;

bool only_computes(const ir::Statement& statement) {
  return std::holds_alternative<ir::Assign>(statement) || std::holds_alternative<ir::Assume>(statement) ||
         std::holds_alternative<ir::Declare>(statement) ||
         std::holds_alternative<ir::CheckInitialized>(statement);
}

bool only_takes_mutex(const ir::Block<ir::Statement>& block) {
  const auto* lock = block.statements.size() == 1 ? std::get_if<ir::Lock>(block.statements.data()) : nullptr;
  return lock != nullptr && lock->is_taken;
}

/// Gives `start` its own copy of the blocks after it that only compute, apart from those that are `named`.
void copy_tail(Graph& graph, ir::BlockId start, const std::set<ir::BlockId>& named) {
  std::map<ir::BlockId, ir::BlockId> copies;
  for (std::vector<ir::BlockId> pending{start}; !pending.empty();) {
    const ir::BlockId block = pending.back();
    pending.pop_back();
    for (std::size_t index = 0; index < graph.blocks[block].successors.size(); ++index) {
      const ir::BlockId next = graph.blocks[block].successors[index];
      if (named.contains(next) || !std::ranges::all_of(graph.blocks[next].statements, only_computes))
        continue;
      const auto [copy, is_new] = copies.try_emplace(next, graph.blocks.size());
      if (is_new) {
        graph.blocks.push_back(ir::Block<ir::Statement>(graph.blocks[next]));
        pending.push_back(copy->second);
      }
      graph.blocks[block].successors[index] = copy->second;
    }
  }
}

}  // namespace

void separate_lock_attempts(ir::SourceProgram& program) {
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    ir::Function& function = program.functions[id];
    if (!function.body || std::ranges::none_of(function.body->blocks, only_takes_mutex)) continue;
    std::set<ir::BlockId> named{Graph::entry, Graph::exit};
    for (const ir::SourceLoop& loop : program.loops)
      if (loop.function == id) named.insert(loop.head);
    for (const ir::Inlined& part : function.inlined) named.insert({part.begin.block, part.end.block});
    for (ir::BlockId block = 0; block < function.body->blocks.size(); ++block)
      if (only_takes_mutex(function.body->blocks[block])) copy_tail(*function.body, block, named);
  }
}

}  // namespace stratify::frontend
