#include "stratify/engine.h"

#include <algorithm>
#include <string>

#include "fixpoint/iteration.h"
#include "fixpoint/stratified.h"
#include "strata/strata.h"

namespace stratify::engine::detail {
namespace {

using fixpoint::Node;

/// One of the caller's values, as a domain that the schemes can be compiled for.
struct Value {
  const Operations* operations;
  Erased data;

  Value holding(Erased other) const { return {operations, std::move(other)}; }
  bool is_bottom() const { return operations->is_bottom(data); }
  friend bool leq(const Value& a, const Value& b) { return a.operations->leq(a.data, b.data); }
  friend Value join(const Value& a, const Value& b) { return a.holding(a.operations->join(a.data, b.data)); }
  friend Value meet(const Value& a, const Value& b) { return a.holding(a.operations->meet(a.data, b.data)); }
  friend Value widen(const Value& a, const Value& b) {
    return a.holding(a.operations->widen(a.data, b.data));
  }
  friend Value project(const Value& a, const VarSet& kept) {
    return a.holding(a.operations->project(a.data, kept));
  }
};

/// The program as IR with the same flow of control and data: after the entry and the exit comes a block for
/// each point, then one for each edge.
struct Skeleton {
  Skeleton(Variable variables, Point points, const std::vector<Edge>& program)
      : edges(program), first_edge(block_of(points)) {
    const auto declared = [](std::uint32_t id, std::uint32_t count, const std::string& what) {
      if (id >= count)
        throw InputError("an edge names " + what + " " + std::to_string(id) + ", which was not added");
      return id;
    };
    code.blocks.resize(first_edge);
    code.blocks[code.entry].successors = {block_of(0)};
    for (Variable variable = 0; variable < variables; ++variable) {
      code.blocks[code.entry].statements.emplace_back(
          ir::Assign{variable, ir::Expr::any(ir::Type::unbounded())});
    }
    for (const Edge& edge : edges) {
      const ir::BlockId block = code.add_block();
      code.blocks[block_of(declared(edge.from, points, "point"))].successors.push_back(block);
      code.blocks[block].successors = {block_of(declared(edge.to, points, "point"))};
      for (const Variable written : edge.writes) declared(written, variables, "variable");
      for (const Variable read : edge.reads) {
        const ir::Expr use = ir::Expr::variable(declared(read, variables, "variable"), ir::Type::unbounded());
        std::vector<ir::Instruction>& statements = code.blocks[block].statements;
        if (edge.writes.empty()) statements.emplace_back(ir::Assume{use});
        for (const Variable written : edge.writes) statements.emplace_back(ir::Assign{written, use});
      }
      if (edge.reads.empty()) {
        for (const Variable written : edge.writes)
          code.blocks[block].statements.emplace_back(ir::Assign{written, ir::Expr()});
      }
    }
  }

  static ir::BlockId block_of(Point point) { return strata::Code::exit + 1 + point; }

  const std::vector<Edge>& edges;
  ir::BlockId first_edge;
  strata::Code code;
};

/// The program restricted to a stratum: what lies outside is never assigned, and so may have any value.
class RestrictedProgram final : public fixpoint::Problem<Value> {
 public:
  RestrictedProgram(const Skeleton& skeleton, const VarSet& stratum, Value initial, Value bottom,
                    const Settings& settings)
      : skeleton_(skeleton),
        stratum_(stratum),
        initial_(std::move(initial)),
        bottom_(std::move(bottom)),
        settings_(settings) {}

  Value bottom() const override { return bottom_; }
  Value initial() const override { return project(initial_, stratum_); }
  unsigned delay() const override { return settings_.delay; }
  unsigned narrowing() const override { return settings_.narrowing; }

  Value transfer(Node node, Value before) override {
    if (node < skeleton_.first_edge) return before;
    const std::size_t index = node - skeleton_.first_edge;
    const std::vector<Variable>& writes = skeleton_.edges[index].writes;
    const auto is_inside = [&](Variable variable) { return contains(stratum_, variable); };
    if (!writes.empty() && std::ranges::none_of(writes, is_inside)) return before;
    return project(before.holding(before.operations->follow(index, before.data)), stratum_);
  }

 private:
  const Skeleton& skeleton_;
  const VarSet& stratum_;
  Value initial_;
  Value bottom_;
  Settings settings_;
};

}  // namespace

std::vector<Erased> solve(Variable variables, Point points, const std::vector<Edge>& edges,
                          const Operations& operations, const Erased& initial, const Erased& bottom,
                          const Settings& settings) {
  const Skeleton skeleton(variables, points, edges);
  const fixpoint::Order order(ir::successors(skeleton.code));
  const std::vector<strata::Stratum> layers =
      strata::stratify(strata::dependency_graph(skeleton.code, settings.dependencies));

  std::vector<Value> solution;
  fixpoint::run_scheme<Value>(
      settings.scheme, layers, [&](std::size_t stratum, const fixpoint::Begin<Value>& begin) {
        RestrictedProgram problem(skeleton, layers[stratum].variables, {&operations, initial},
                                  {&operations, bottom}, settings);
        solution = fixpoint::solve<Value>(order, problem, begin);
        fixpoint::HeadValues<Value> heads;
        for (const Node node : order.nodes()) {
          if (order.is_head(node)) heads.emplace_back(node, solution[node]);
        }
        return heads;
      });

  std::vector<Erased> invariants(points);
  for (Point point = 0; point < points; ++point) invariants[point] = solution[Skeleton::block_of(point)].data;
  return invariants;
}

}  // namespace stratify::engine::detail
