#include "analysis/signals/interest.h"

#include <set>

namespace stratify::analysis::signals {
namespace {

/// For each variable, those that flow into it anywhere in the program.
ir::Edges flows_of(const ir::NumericProgram& program,
                   std::vector<std::pair<VarId, const ir::Expr*>>& stores) {
  ir::Edges sources(program.variables.size());
  const auto note = [&](VarId target, const ir::Expr& value) {
    ir::collect_variables(value, sources[target]);
    stores.emplace_back(target, &value);
  };
  const ir::Overloaded visitor{
      [&](const ir::Assign& s) { note(s.target, s.value); },
      [&](const ir::Write& s) { note(s.table, s.value); },
      [&](const ir::Reset& s) {
        if (s.value) note(s.table, *s.value);
      },
      [&](const ir::Invoke& s) {
        const ir::Procedure& callee = program.procedures[s.callee];
        for (std::size_t at = 0; at < s.arguments.size(); ++at) note(callee.parameters[at], s.arguments[at]);
        for (std::size_t at = 0; at < s.targets.size(); ++at)
          sources[s.targets[at]].push_back(callee.results[at]);
      },
      [](const auto&) {},
  };
  for (const ir::Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) std::visit(visitor, instruction);
    }
  }
  return sources;
}

bool has_node(const ir::Expr& expr, const std::function<bool(const ir::Expr&)>& matches) {
  return matches(expr) || std::ranges::any_of(expr.operands(), [&](const ir::Expr& operand) {
           return has_node(operand, matches);
         });
}

/// The integers on a cycle that both adds and scales down, or that subtracts what a table held.
std::vector<VarId> integer_signals(const ir::NumericProgram& program, const ir::Edges& sources,
                                   const std::vector<std::pair<VarId, const ir::Expr*>>& stores) {
  std::vector<std::size_t> component_of(sources.size());
  const std::vector<std::vector<VarId>> components = ir::components(sources);
  for (std::size_t index = 0; index < components.size(); ++index) {
    for (const VarId variable : components[index]) component_of[variable] = index;
  }
  // An element of a window is in a table, or at the end of a line of copies.
  std::vector<bool> is_copy(sources.size());
  for (const auto& [target, value] : stores) {
    if (value->op() == ir::Op::variable && component_of[value->id()] != component_of[target])
      is_copy[target] = true;
  }
  const auto is_element = [&](const ir::Expr& node) {
    return node.op() == ir::Op::read ||
           (node.op() == ir::Op::variable && std::ranges::any_of(sources[node.id()], [&](VarId id) {
              return program.variables[id].is_table || (is_copy[node.id()] && is_copy[id]);
            }));
  };
  std::vector<bool> adds(components.size());
  // A cycle that chooses its own elements is a search or a shuffle.
  std::vector<bool> indexes(components.size());
  std::vector<VarId> result;
  for (const auto& [target, value] : stores) {
    const auto is_own = [&, own = component_of[target]](const ir::Expr& node) {
      return (node.op() == ir::Op::variable || node.op() == ir::Op::read) && component_of[node.id()] == own;
    };
    if (!value->type().is_integer() || !has_node(*value, is_own)) continue;
    if (has_node(*value, [](const ir::Expr& node) {
          return node.op() == ir::Op::add || node.op() == ir::Op::subtract;
        }))
      adds[component_of[target]] = true;
    if (has_node(*value, [&](const ir::Expr& node) {
          return node.op() == ir::Op::read && has_node(node[0], is_own);
        }))
      indexes[component_of[target]] = true;
    if (has_node(*value, [&](const ir::Expr& node) {
          if (node.op() == ir::Op::subtract)
            return !program.variables[target].is_table && has_node(node[1], is_element);
          return (node.op() == ir::Op::shift_right || node.op() == ir::Op::divide) &&
                 has_node(node[0], is_own);
        }))
      result.push_back(target);
  }
  std::erase_if(result, [&](VarId variable) {
    return !adds[component_of[variable]] || indexes[component_of[variable]];
  });
  normalize(result);
  return result;
}

VarSet variables_read(const Subject& subject, SiteId site) {
  VarSet read;
  for (const ir::Expr& condition : subject.conditions(site)) ir::collect_variables(condition, read);
  normalize(read);
  return read;
}

std::vector<bool> reached_from(const std::vector<VarId>& roots, const ir::Edges& edges) {
  std::vector<bool> seen(edges.size());
  std::vector<VarId> order;
  for (const VarId root : roots) {
    if (!seen[root]) ir::append_postorder(edges, root, seen, order);
  }
  return seen;
}

}  // namespace

std::optional<Interest> interest_in(const Subject& subject, const std::vector<SiteId>& open, Kinds kinds,
                                    bool describes_loops) {
  const ir::NumericProgram& program = subject.program;
  std::vector<VarId> origins;
  for (VarId id = 0; kinds == Kinds::floats && id < program.variables.size(); ++id) {
    if (program.variables[id].type.is_ieee()) origins.push_back(id);
  }
  if ((open.empty() && !describes_loops) || (kinds == Kinds::floats && origins.empty())) return std::nullopt;
  std::vector<std::pair<VarId, const ir::Expr*>> stores;
  const ir::Edges sources = flows_of(program, stores);
  if (kinds == Kinds::integers) origins = integer_signals(program, sources, stores);
  const std::vector<bool> is_fed = reached_from(origins, ir::reversed(sources));

  Interest interest{std::vector<bool>(subject.sites.size()), {}, describes_loops};
  std::vector<VarId> wanted;
  for (const SiteId site : open) {
    const VarSet read = variables_read(subject, site);
    interest.sites[site] = std::ranges::any_of(read, [&](VarId variable) { return is_fed[variable]; });
    if (interest.sites[site]) wanted.insert(wanted.end(), read.begin(), read.end());
  }
  for (const ir::Procedure& procedure : program.procedures) {
    for (const ir::LoopInstance& loop : procedure.loops) {
      for (const ir::Observable& observable : loop.observables) {
        if (describes_loops && is_fed[observable.variable] &&
            !program.variables[observable.variable].is_table)
          wanted.push_back(observable.variable);
      }
    }
  }
  if (wanted.empty()) return std::nullopt;
  interest.variables = reached_from(wanted, sources);
  // What is traced anyway, such as the index of a search, is judged too.
  for (const SiteId site : open) {
    const VarSet read = variables_read(subject, site);
    if (!read.empty() &&
        std::ranges::all_of(read, [&](VarId variable) { return interest.variables[variable]; }))
      interest.sites[site] = true;
  }
  // The copies that inlining makes of a variable count once.
  std::set<std::pair<ir::FunctionId, std::string_view>> names;
  for (const VarId id : origins) {
    const ir::Variable& variable = program.variables[id];
    if (interest.variables[id] && !variable.name.empty()) names.emplace(variable.function, variable.name);
  }
  interest.origins = names.size();
  return interest;
}

}  // namespace stratify::analysis::signals
