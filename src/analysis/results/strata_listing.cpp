#include "analysis/results/strata_listing.h"

#include <map>

#include "strata/strata.h"

namespace stratify::analysis {
namespace {

/// A function's variables by name. One name stands for its copies in all calling contexts.
class NamedGraph {
 public:
  ir::Node node(const std::string& name) {
    const auto [place, is_new] = nodes_.try_emplace(name, names_.size());
    if (is_new) {
      graph_.variables.push_back(names_.size());
      graph_.sources.emplace_back();
      names_.push_back(name);
    }
    return place->second;
  }

  void add_flow(ir::Node source, ir::Node target) { insert(graph_.sources[target], source); }

  void describe(FunctionResult& function) const {
    if (names_.empty()) return;
    for (ir::Node target = 0; target < names_.size(); ++target) {
      for (const ir::Node source : graph_.sources[target])
        function.dependencies.emplace_back(names_[source], names_[target]);
    }
    const std::vector<strata::Stratum> all = strata::stratify(graph_);
    for (const strata::Stratum& stratum : all) {
      std::vector<std::string>& shown = function.strata.emplace_back();
      for (const VarId variable : stratum.variables) shown.push_back(names_[variable]);
      std::ranges::sort(shown);
    }
    function.predecessors = strata::immediate_predecessors(all);
  }

 private:
  std::map<std::string, ir::Node> nodes_;
  std::vector<std::string> names_;
  strata::DependencyGraph graph_;
};

}  // namespace

void list_strata(const Subject& subject, Dependencies relation, std::vector<FunctionResult>& functions) {
  const std::vector<ir::Variable>& variables = subject.program.variables;
  std::vector<NamedGraph> graphs(functions.size());
  for (const ir::Procedure& procedure : subject.program.procedures) {
    const strata::DependencyGraph graph = strata::dependency_graph(procedure.graph, relation);
    // A global belongs to each function with a loop that changes it.
    std::map<ir::FunctionId, VarSet> members;
    for (const VarId variable : graph.variables) {
      if (!variables[variable].name.empty() && variables[variable].function != ir::none)
        members[variables[variable].function].push_back(variable);
    }
    for (const ir::LoopInstance& loop : procedure.loops) {
      const fixpoint::Order& order = subject.orders[&procedure - subject.program.procedures.data()];
      if (!order.is_reached(loop.head)) continue;
      std::vector<VarId> written;
      for (const ir::BlockId block : order.loop(loop.head)) {
        for (const ir::Instruction& instruction : procedure.graph.blocks[block].statements)
          ir::collect_writes(instruction, written);
      }
      for (const VarId variable : written) {
        if (!variables[variable].name.empty() && variables[variable].function == ir::none)
          insert(members[subject.source.loops[loop.source].function], variable);
      }
    }
    for (const auto& [function, own] : members) {
      NamedGraph& named = graphs[function];
      const auto is_shown = [&](VarId variable) {
        return contains(own, variable) ||
               (!variables[variable].name.empty() && variables[variable].function == ir::none);
      };
      for (const VarId variable : own) {
        const ir::Node target = named.node(variables[variable].name);
        for (const VarId source : graph.nearest_sources(variable, is_shown))
          named.add_flow(named.node(variables[source].name), target);
      }
    }
  }
  for (ir::FunctionId id = 0; id < functions.size(); ++id) graphs[id].describe(functions[id]);
}

}  // namespace stratify::analysis
