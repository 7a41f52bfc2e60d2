#include "analysis/lemmas/clues.h"

#include "analysis/relational/interface.h"
#include "effort/budgets.h"

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t most_scalars = 14;
constexpr std::size_t most_tables = 20;
constexpr std::uint32_t largest_term = 60;
constexpr int largest_modulus = 8;
constexpr int largest_small_constant = 12;

template <typename Visit>
void for_each_instruction(const ir::NumericProgram& program, const Visit& visit) {
  for (const ir::Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) std::ranges::for_each(block.statements, visit);
  }
}

/// For each variable, those that flow into it, into its indices, or that a test compares it with.
ir::Edges influences(const ir::NumericProgram& program) {
  ir::Edges edges(program.variables.size());
  for_each_instruction(program, [&](const ir::Instruction& instruction) {
    std::vector<VarId> read;
    std::vector<VarId> written;
    ir::collect_reads(instruction, read);
    ir::collect_writes(instruction, written);
    if (std::holds_alternative<ir::Assume>(instruction)) written = read;
    if (const auto* call = std::get_if<ir::Invoke>(&instruction)) {
      const ir::Procedure& callee = program.procedures[call->callee];
      for (const VarId parameter : callee.parameters)
        edges[parameter].insert(edges[parameter].end(), read.begin(), read.end());
      for (const auto* more : {&callee.results, &callee.parameters})
        read.insert(read.end(), more->begin(), more->end());
    }
    for (const VarId target : written) edges[target].insert(edges[target].end(), read.begin(), read.end());
  });
  return edges;
}

/// The distance of each variable from the nearest of the roots, or `ir::none`.
std::vector<std::uint32_t> distances(const ir::Edges& edges, std::vector<VarId> queue) {
  std::vector<std::uint32_t> result(edges.size(), ir::none);
  for (const VarId root : queue) result[root] = 0;
  for (std::size_t at = 0; at < queue.size(); ++at) {
    for (const VarId next : edges[queue[at]]) {
      if (result[next] != ir::none) continue;
      result[next] = result[queue[at]] + 1;
      queue.push_back(next);
    }
  }
  return result;
}

bool is_product(const Expr& node) {
  const bool multiplies = node.op() == Op::multiply || node.op() == Op::divide || node.op() == Op::remainder;
  return multiplies && node.type().is_integer() && !node[0].is_integer_constant() &&
         !node[1].is_integer_constant();
}

std::vector<VarId> variables_of(const Subject& subject, SiteId site) {
  std::vector<VarId> result;
  for (const Expr& condition : subject.conditions(site)) ir::collect_variables(condition, result);
  return result;
}

class Reader {
 public:
  Reader(const Subject& subject, Clues& clues)
      : subject_(subject), program_(subject.program), clues_(clues) {}

  void run(const std::vector<SiteId>& goals) {
    std::vector<VarId> roots;
    std::vector<Expr> conditions;
    for (const SiteId site : goals)
      std::ranges::copy(subject_.conditions(site), std::back_inserter(conditions));
    for (const SiteId site : goals) add_guarded(subject_.sites[site], conditions);
    for (const Expr& condition : conditions) ir::collect_variables(condition, roots);
    distance_ = distances(influences(program_), std::move(roots));
    choose_points();
    for_each_instruction(program_, [&](const ir::Instruction& instruction) {
      const auto* assign = std::get_if<ir::Assign>(&instruction);
      if (assign == nullptr || carried_.contains(assign->target)) return;
      const auto [place, is_new] = definitions_.try_emplace(assign->target, &assign->value);
      if (!is_new && assign->value.op() != Op::any) place->second = &assign->value;
    });
    for_each_instruction(program_, [&](const ir::Instruction& instruction) { note(instruction); });
    clues_.tests = clues_.comparisons;
    for (const Expr& condition : conditions) {
      add_new(clues_.goals, plain(condition));
      note_condition(plain(condition));
    }
    for_each_instruction(program_, [&](const ir::Instruction& instruction) {
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) note_copy(*assign);
    });
  }

 private:
  bool matters(VarId variable) const { return distance_[variable] != ir::none; }

  /// A check in one arm of a branch may only hold under the arm's condition.
  void add_guarded(const Site& site, std::vector<Expr>& conditions) const {
    const auto* test =
        std::get_if<ir::Assume>(&subject_.code(site.procedure).blocks[site.place.block].statements.front());
    const Expr& claim = site.check->condition;
    if (test != nullptr && !claim.is_integer_constant() &&
        !overlap(ir::variables_of(test->condition), ir::variables_of(claim)))
      conditions.push_back(logical_or(logical_not(test->condition), claim));
  }

  /// What was tested of a value may stay true of the variable that takes it, as of the ends in a bisection.
  void note_copy(const ir::Assign& assign) {
    if (!carried_.contains(assign.target) || assign.value.op() != Op::variable || !matters(assign.target))
      return;
    const Expr value = plain(assign.value);
    for (const Expr& test : clues_.tests) {
      const Expr copy = ir::rewrite(
          test, [&](const Expr& node) { return node == value ? program_.use(assign.target) : node; });
      if (copy.is_condition() && !value.is_integer_constant()) add_new(clues_.comparisons, copy);
    }
  }

  /// The variables that a write outside any loop uses, as that of a sentinel does. A lemma may need one after
  /// the program has done with it.
  VarSet landmarks(ir::ProcedureId id) const {
    VarSet found;
    for (const ir::BlockId block : subject_.orders[id].nodes()) {
      for (const ir::Instruction& instruction : subject_.code(id).blocks[block].statements) {
        const auto* write = std::get_if<ir::Write>(&instruction);
        if (write == nullptr || subject_.orders[id].innermost_loop(block) != fixpoint::Order::none) continue;
        ir::collect_variables(write->index, found);
        if (write->value.op() == Op::variable) found.push_back(write->value.id());
      }
    }
    normalize(found);
    std::erase_if(found, [&](VarId variable) { return program_.variables[variable].name.empty(); });
    return found;
  }

  VarSet nearest(const VarSet& live) const {
    VarSet result = live;
    std::erase_if(result, [&](VarId id) {
      const ir::Variable& variable = program_.variables[id];
      return !matters(id) || !variable.type.is_integer();
    });
    std::ranges::sort(result, {}, [&](VarId id) { return std::pair(distance_[id], id); });
    std::size_t scalars = 0;
    std::size_t tables = 0;
    std::erase_if(result, [&](VarId id) {
      return program_.variables[id].is_table ? ++tables > most_tables : ++scalars > most_scalars;
    });
    normalize(result);
    return result;
  }

  void choose_points() {
    const std::vector<Interface> interfaces = interfaces_of(subject_, effort::contract_globals.first);
    for (ir::ProcedureId id = 0; id < program_.procedures.size(); ++id) {
      const auto offer = [&](ir::BlockId block, const VarSet& variables) {
        VarSet chosen = nearest(variables);
        carried_.insert(variables.begin(), variables.end());
        if (!chosen.empty()) clues_.points.emplace(Point{id, block}, std::move(chosen));
      };
      offer(strata::Code::entry, interfaces[id].inputs);
      offer(strata::Code::exit, interfaces[id].outputs);
      const VarSet fixed = landmarks(id);
      const std::vector<VarSet> live = ir::live_variables(subject_.code(id), subject_.footprints,
                                                          {{strata::Code::exit, interfaces[id].outputs}});
      for (const ir::BlockId block : subject_.orders[id].nodes()) {
        if (subject_.is_cut_point[id][block]) offer(block, set_union(live[block], fixed));
      }
    }
  }

  Expr plain(const Expr& term, unsigned depth = 0) const {
    constexpr unsigned deepest = 6;
    return ir::rewrite(term, [&](const Expr& node) {
      if (node.op() == Op::convert && node.type().is_integer() && node[0].type().is_integer()) return node[0];
      // An element that may be uninitialised is read through such a choice.
      if (node.op() == Op::select && node[2].op() == Op::any) return node[1];
      const auto found = node.op() == Op::variable ? definitions_.find(node.id()) : definitions_.end();
      if (found == definitions_.end() || depth == deepest) return node;
      const Expr value = plain(*found->second, depth + 1);
      return value.is_deterministic() && value.size() <= largest_term && value.type().is_integer() ? value
                                                                                                   : node;
    });
  }

  void note_term(const Expr& term) {
    for_each_node(term, [&](const Expr& node) {
      if (node.op() == Op::read && matters(node.id())) add_new(clues_.indices[node.id()], node[0]);
      if (node.op() == Op::remainder) note_modulus(node[1]);
      if (node.op() == Op::bit_and && node[1].is_integer_constant())
        note_modulus(node[1] + Expr::constant(1));
    });
  }

  void note_modulus(const Expr& term) {
    if (term.is_integer_constant() && Interval{2, largest_modulus}.contains(abs(term.value())))
      clues_.moduli.insert(abs(term.value()));
  }

  void note_condition(const Expr& condition) {
    if (condition.is_logical()) {
      for (const Expr& operand : condition.operands()) note_condition(operand);
      return;
    }
    const Expr atom = condition.is_condition() ? condition : not_equal(condition, Expr());
    const VarSet variables = ir::variables_of(atom);
    if (!atom.is_condition() || !atom[0].type().is_integer() || !atom.is_deterministic() ||
        std::ranges::none_of(variables, [&](VarId id) { return matters(id); }))
      return;
    note_term(atom);
    add_new(clues_.comparisons, atom);
    for (const Expr& side : atom.operands()) {
      if (side.is_integer_constant() && side.value() <= largest_small_constant)
        clues_.largest_constant = std::max(clues_.largest_constant, side.value());
    }
  }

  void note(const ir::Instruction& instruction) {
    if (const auto* assume = std::get_if<ir::Assume>(&instruction)) note_condition(plain(assume->condition));
    if (const auto* write = std::get_if<ir::Write>(&instruction); write != nullptr && matters(write->table)) {
      add_new(clues_.indices[write->table], plain(write->index));
      note_term(plain(write->value));
    }
    const auto* assign = std::get_if<ir::Assign>(&instruction);
    if (assign == nullptr || !matters(assign->target) || !carried_.contains(assign->target)) return;
    const Expr value = plain(assign->value);
    note_term(value);
    if (value.op() == Op::select) note_condition(value[0]);
    if (!contains(ir::variables_of(value), assign->target)) return;
    if (value.op() != Op::add && value.op() != Op::subtract) return;
    note_modulus(value[1]);
    for_each_node(value, [&](const Expr& node) {
      if (node.op() != Op::read) return;
      clues_.summed.insert(node.id());
      clues_.accumulators.insert(assign->target);
    });
  }

  const Subject& subject_;
  const ir::NumericProgram& program_;
  Clues& clues_;
  std::vector<std::uint32_t> distance_;
  std::set<VarId> carried_;  ///< Live at some point.
  std::map<VarId, const Expr*> definitions_;
};

}  // namespace

void add_new(std::vector<Expr>& terms, const Expr& term) {
  if (std::ranges::find(terms, term) == terms.end()) terms.push_back(term);
}

Expr substitute(const Expr& term, VarId variable, const Expr& value) {
  return ir::rewrite(term, [&](const Expr& node) {
    return node.op() == Op::variable && node.id() == variable ? value : node;
  });
}

bool reads_table(const Expr& term) {
  return term.op() == Op::read || std::ranges::any_of(term.operands(), reads_table);
}

void for_each_node(const Expr& term, const std::function<void(const Expr&)>& visit) {
  visit(term);
  for (const Expr& operand : term.operands()) for_each_node(operand, visit);
}

Clues::Clues(const Subject& subject, const std::vector<SiteId>& goals_at) {
  Reader(subject, *this).run(goals_at);
}

std::vector<SiteId> sites_for_lemmas(const Subject& subject, const std::vector<SiteId>& open) {
  const ir::NumericProgram& program = subject.program;
  std::vector<VarId> origins;
  for (VarId id = 0; id < program.variables.size(); ++id) {
    if (program.variables[id].is_table && program.variables[id].type.is_integer()) origins.push_back(id);
  }
  for (const ir::Procedure& procedure : program.procedures)
    origins.insert(origins.end(), procedure.results.begin(), procedure.results.end());
  const auto note_products = [&](const Expr& term, const std::vector<VarId>& affected) {
    for_each_node(term, [&](const Expr& node) {
      if (is_product(node)) origins.insert(origins.end(), affected.begin(), affected.end());
    });
  };
  for_each_instruction(program, [&](const ir::Instruction& instruction) {
    if (const auto* assign = std::get_if<ir::Assign>(&instruction))
      note_products(assign->value, {assign->target});
    if (const auto* check = std::get_if<ir::Check>(&instruction); check != nullptr && check->stops)
      note_products(check->condition, ir::variables_of(check->condition));
    if (const auto* assume = std::get_if<ir::Assume>(&instruction))
      note_products(assume->condition, ir::variables_of(assume->condition));
  });
  const std::vector<std::uint32_t> distance =
      distances(ir::reversed(influences(program)), std::move(origins));
  std::vector<SiteId> result = open;
  std::erase_if(result, [&](SiteId site) {
    return std::ranges::all_of(variables_of(subject, site),
                               [&](VarId id) { return distance[id] == ir::none; });
  });
  return result;
}

}  // namespace stratify::analysis::lemmas
