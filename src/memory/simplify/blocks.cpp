// Passes that change the shape of a graph.

#include "memory/cycles.h"
#include "memory/simplify/passes.h"

namespace stratify::memory {
namespace {

using Graph = ir::Graph<ir::Instruction>;
using Block = ir::Block<ir::Instruction>;

/// Limits on what is copied to thread one jump.
constexpr std::size_t max_threaded_instructions = 12;
constexpr int max_threaded_blocks = 4;

/// Makes each edge to an empty block with one successor go to that successor, and drops edges to blocks that
/// do nothing and lead nowhere.
void skip_empty_blocks(Graph& graph, const Anchors& anchors) {
  std::vector<BlockId> forward(graph.blocks.size());
  for (BlockId block = 0; block < forward.size(); ++block) forward[block] = block;
  for (const BlockId id : search_from(ir::successors(graph), graph.entry).postorder) {
    const Block& block = graph.blocks[id];
    if (!block.statements.empty() || anchors.contains(id)) continue;
    if (block.successors.size() <= 1)
      forward[id] = block.successors.empty() ? none : forward[block.successors[0]];
  }
  for (Block& block : graph.blocks) {
    std::vector<BlockId> successors;
    for (const BlockId successor : block.successors) {
      const BlockId next = forward[successor];
      if (next != none && std::ranges::count(successors, next) == 0) successors.push_back(next);
    }
    block.successors = std::move(successors);
  }
}

/// A branch whose arms only assume opposite conditions and meet again does nothing.
void remove_idle_branches(Graph& graph, const Anchors& anchors) {
  for (Block& block : graph.blocks) {
    if (block.successors.size() != 2 || anchors.contains(block.successors[0]) ||
        anchors.contains(block.successors[1]))
      continue;
    const Block& left = graph.blocks[block.successors[0]];
    const Block& right = graph.blocks[block.successors[1]];
    if (left.statements.size() != 1 || right.statements.size() != 1 || left.successors.size() != 1 ||
        left.successors != right.successors)
      continue;
    const auto* yes = std::get_if<ir::Assume>(&left.statements[0]);
    const auto* no = std::get_if<ir::Assume>(&right.statements[0]);
    if (yes != nullptr && no != nullptr && ir::logical_not(yes->condition) == no->condition)
      block.successors = {left.successors[0]};
  }
}

void renumber_blocks(ir::NumericProgram& program, ProcedureId id) {
  ir::Procedure& procedure = program.procedures[id];
  Graph& graph = procedure.graph;
  std::vector<BlockId> numbers(graph.blocks.size(), none);
  Graph compact;
  numbers[graph.exit] = graph.exit;
  for (const BlockId block : ir::reverse_postorder(graph)) {
    numbers[block] = block <= graph.exit ? block : compact.add_block();
    compact.blocks[numbers[block]] = std::move(graph.blocks[block]);
  }
  for (Block& block : compact.blocks) {
    for (BlockId& successor : block.successors) successor = numbers[successor];
  }
  graph = std::move(compact);
  for (ir::LoopInstance& loop : procedure.loops) loop.head = numbers[loop.head];
  std::erase_if(procedure.loops, [](const ir::LoopInstance& loop) { return loop.head == none; });
  for (ir::EntryReturn& place : program.returns) {
    if (place.procedure == id) place.block = numbers[place.block];
  }
  std::erase_if(program.returns, [](const ir::EntryReturn& place) { return place.block == none; });
}

/// The constants that straight code leaves in variables.
class Constants {
 public:
  void run(const ir::Instruction& instruction) {
    const auto* assign = std::get_if<ir::Assign>(&instruction);
    if (std::holds_alternative<ir::Invoke>(instruction)) values_.clear();
    if (assign == nullptr) return;
    if (const Expr value = evaluate(assign->value); value.is_integer_constant()) {
      values_.insert_or_assign(assign->target, value);
    } else {
      values_.erase(assign->target);
    }
  }

  bool empty() const { return values_.empty(); }

  bool refutes(const Block& arm) const {
    const auto* guard = arm.statements.empty() ? nullptr : std::get_if<ir::Assume>(&arm.statements[0]);
    return guard != nullptr && evaluate(guard->condition).is_constant(0);
  }

 private:
  Expr evaluate(const Expr& expr) const {
    return ir::rewrite(expr, [&](const Expr& node) {
      const auto found = node.op() == Op::variable ? values_.find(node.id()) : values_.end();
      return found == values_.end() ? node : found->second;
    });
  }

  std::map<VarId, Expr> values_;
};

/// Threads the jump at the end of one block, if a branch soon after is decided by its constants.
void thread_from(Graph& graph, BlockId start, const std::vector<bool>& is_fixed) {
  Constants constants;
  for (const ir::Instruction& instruction : graph.blocks[start].statements) constants.run(instruction);
  std::vector<ir::Instruction> copied;
  BlockId current = start;
  for (int steps = 0; steps < max_threaded_blocks && graph.blocks[current].successors.size() == 1; ++steps) {
    current = graph.blocks[current].successors[0];
    const Block& block = graph.blocks[current];
    if (constants.empty() || is_fixed[current] ||
        copied.size() + block.statements.size() > max_threaded_instructions)
      return;
    for (const ir::Instruction& instruction : block.statements)
      constants.run(copied.emplace_back(instruction));
    std::vector<BlockId> open = block.successors;
    std::erase_if(open, [&](BlockId arm) { return !is_fixed[arm] && constants.refutes(graph.blocks[arm]); });
    if (open.size() == 1 && block.successors.size() > 1) {
      std::ranges::move(copied, std::back_inserter(graph.blocks[start].statements));
      graph.blocks[start].successors = std::move(open);
      return;
    }
  }
}

}  // namespace

void merge_blocks(ir::NumericProgram& program, ProcedureId procedure) {
  Graph& graph = program.procedures[procedure].graph;
  const Anchors anchors = anchors_of(program, procedure);
  skip_empty_blocks(graph, anchors);
  remove_idle_branches(graph, anchors);
  const std::vector<BlockId> order = ir::reverse_postorder(graph);
  std::vector<unsigned> entries(graph.blocks.size());
  for (const BlockId block : order) {
    for (const BlockId successor : graph.blocks[block].successors) ++entries[successor];
  }
  for (const BlockId id : order) {
    Block& block = graph.blocks[id];
    while (block.successors.size() == 1 && entries[block.successors[0]] == 1 &&
           !anchors.contains(block.successors[0])) {
      Block next = std::exchange(graph.blocks[block.successors[0]], {});
      std::ranges::move(next.statements, std::back_inserter(block.statements));
      block.successors = std::move(next.successors);
    }
  }
  renumber_blocks(program, procedure);
}

void thread_jumps(ir::NumericProgram& program, ProcedureId procedure) {
  Graph& graph = program.procedures[procedure].graph;
  std::vector<bool> is_fixed = search_from(ir::successors(graph), graph.entry).closes_cycle;
  for (const auto& [block, read] : anchors_of(program, procedure)) is_fixed[block] = true;
  for (BlockId block = 0; block < graph.blocks.size(); ++block) {
    if (graph.blocks[block].successors.size() == 1) thread_from(graph, block, is_fixed);
  }
}

}  // namespace stratify::memory
