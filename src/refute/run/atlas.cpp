#include "refute/run/atlas.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace stratify::refute {
namespace {

struct Constants {
  void gather(const ir::Expr& expr) {
    if (expr.op() == ir::Op::constant) {
      if (expr.type().is_integer()) integers.insert(expr.value());
      if (expr.type().is_floating() && std::isfinite(expr.real())) reals.insert(expr.real());
    }
    for (const ir::Expr& operand : expr.operands()) gather(operand);
  }

  std::set<Integer> integers;
  std::set<double> reals;
};

/// Marks the blocks from which a seed can be reached.
void spread_backwards(const ir::Graph<ir::Statement>& graph, std::vector<ir::BlockId> seeds,
                      std::vector<bool>::iterator marked) {
  std::vector<std::vector<ir::BlockId>> predecessors(graph.blocks.size());
  for (ir::BlockId block = 0; block < graph.blocks.size(); ++block)
    for (const ir::BlockId next : graph.blocks[block].successors) predecessors[next].push_back(block);
  while (!seeds.empty()) {
    const ir::BlockId block = seeds.back();
    seeds.pop_back();
    if (marked[block]) continue;
    marked[block] = true;
    seeds.insert(seeds.end(), predecessors[block].begin(), predecessors[block].end());
  }
}

}  // namespace

std::array<ir::CheckId, 4> checks_of(const ir::Statement& statement) {
  using ir::none;
  if (const auto* s = std::get_if<ir::Check>(&statement)) return {s->id, none, none, none};
  if (const auto* s = std::get_if<ir::CheckInitialized>(&statement)) return {s->id, none, none, none};
  if (const auto* s = std::get_if<ir::CheckAccess>(&statement))
    return {s->null, s->lifetime, s->bounds, s->initialized};
  if (const auto* s = std::get_if<ir::Load>(&statement)) return {s->initialized, none, none, none};
  if (const auto* s = std::get_if<ir::MeasureString>(&statement))
    return {s->bounds, s->initialized, none, none};
  if (const auto* s = std::get_if<ir::Free>(&statement)) return {s->lifetime, none, none, none};
  if (const auto* s = std::get_if<ir::Call>(&statement)) return {s->null, s->type, none, none};
  return {none, none, none, none};
}

Atlas::Atlas(const ir::SourceProgram& source, std::vector<bool> open)
    : program(source), is_open(std::move(open)), functions(source.functions.size()) {
  Constants constants;
  for (const ir::SourceVariable& variable : program.variables)
    variable_slots.push_back(variable.function == ir::none ? ir::none
                                                           : functions[variable.function].variables++);
  for (const ir::Object& object : program.objects) {
    const bool is_local = object.storage == ir::Object::Storage::automatic && object.function != ir::none;
    object_slots.push_back(is_local ? functions[object.function].objects++ : ir::none);
    has_computed_goto = has_computed_goto || (object.size == 0 && object.is_constant && object.name.empty());
    if (object.size && object.element_size != 0)
      constants.integers.insert(*object.size / object.element_size);
  }
  for (ir::FunctionId id = 0; id < functions.size(); ++id) {
    const ir::Function& function = program.functions[id];
    const std::uint32_t first = functions[id].first_block = marks.size();
    if (!function.body) continue;
    marks.resize(first + function.body->blocks.size());
    for (const ir::Inlined& inlined : function.inlined) {
      marks[first + inlined.begin.block].push_back({inlined.begin.index, &inlined, false});
      marks[first + inlined.end.block].push_back({inlined.end.index, &inlined, true});
    }
    std::vector<ir::BlockId> seeds{ir::Graph<ir::Statement>::exit};
    for (ir::BlockId block = 0; block < function.body->blocks.size(); ++block) {
      for (const ir::Statement& statement : function.body->blocks[block].statements) {
        ++statements;
        if (const auto* guard = std::get_if<ir::Assume>(&statement)) constants.gather(guard->condition);
        if (const auto* check = std::get_if<ir::Check>(&statement); check && is_open[check->id])
          constants.gather(check->condition);
        const bool has_open_check = std::ranges::any_of(
            checks_of(statement), [&](ir::CheckId check) { return check != ir::none && is_open[check]; });
        if (has_open_check || std::holds_alternative<ir::Call>(statement)) seeds.push_back(block);
      }
    }
    is_promising.resize(marks.size());
    spread_backwards(*function.body, std::move(seeds), is_promising.begin() + first);
  }
  integers.assign(constants.integers.begin(), constants.integers.end());
  reals.assign(constants.reals.begin(), constants.reals.end());
}

}  // namespace stratify::refute
