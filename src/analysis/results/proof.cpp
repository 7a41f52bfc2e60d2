#include "analysis/results/proof.h"

#include <ranges>

#include "analysis/results/verdicts.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

Expr is_multiple(const Expr& expr, const Integer& modulus) {
  return equal(modulus.is_zero() ? expr : Expr::make(Op::remainder, {expr, Expr::constant(modulus)}), Expr());
}

std::vector<Expr> conditions_of(const Expr& x, const Number& values) {
  if (values.is_empty()) return {Expr()};
  if (values.is_point()) return {equal(x, Expr::constant(values.value()))};
  std::vector<Expr> result;
  const Interval& range = values.range();
  if (range.low && range.low != x.type().range().low)
    result.push_back(less_equal(Expr::constant(*range.low), x));
  if (range.high && range.high != x.type().range().high)
    result.push_back(less_equal(x, Expr::constant(*range.high)));
  if (values.modulus() != 1)
    result.push_back(is_multiple(x - Expr::constant(values.residue()), values.modulus()));
  for (int hole = 0; hole < Number::hole_count; ++hole) {
    if (values.has_hole(hole)) result.push_back(not_equal(x, Expr::constant(hole)));
  }
  return result;
}

std::vector<Expr> conditions_of(const Expr& x, const Real& values) {
  if (values == Real()) return {};
  const Expr within = values.has_numbers() ? logical_and(less_equal(Expr::real(values.low, x.type()), x),
                                                         less_equal(x, Expr::real(values.high, x.type())))
                                           : Expr();
  return {values.may_be_nan ? logical_or(not_equal(x, x), within) : within};
}

class Writer {
 public:
  explicit Writer(const ir::NumericProgram& program) : program_(program) {}

  ir::Clause clause(const Box& box) const { return box.is_bottom() ? ir::Clause() : ir::Clause{facts(box)}; }

  ir::Clause clause(const Cases& cases) const {
    ir::Clause result;
    for (const Cases::Case& part : cases.cases()) {
      const State& state = part.state;
      ir::Case& all = result.emplace_back(facts(state.box));
      for (const Constraint& constraint : state.relations.constraints())
        all.push_back({*as_condition(constraint, [&](VarId variable) { return program_.use(variable); })});
      for (const auto& [sum, modulus] : state.grid.congruences())
        all.push_back({is_multiple(expr(Polynomial(sum)), modulus)});
      for (const Polynomial& rule : state.equations.rules()) all.push_back({equal(expr(rule), Expr())});
    }
    return result;
  }

 private:
  ir::Case facts(const Box& box) const {
    ir::Case result;
    const auto add = [&](VarId variable, const Value& value, VarId table,
                         const std::optional<Integer>& index) {
      const Expr x = program_.use(variable);
      for (Expr& condition :
           value.is_number() ? conditions_of(x, value.number()) : conditions_of(x, value.real()))
        result.push_back({std::move(condition), table, index});
    };
    box.scalars().for_each([&](VarId variable, const Box::Scalar& scalar) {
      add(variable, scalar.value, ir::none, std::nullopt);
    });
    box.tables().for_each([&](VarId id, const Table& table) {
      add(id, table.summary(), id, std::nullopt);
      table.listed().for_each([&](std::uint32_t index, const Value& value) {
        if (value != table.summary()) add(id, value, id, index);
      });
    });
    return result;
  }

  Expr expr(const Polynomial& polynomial) const {
    Expr sum;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
      Expr term = Expr::constant(coefficient);
      for (const VarId factor : monomial) term = term * program_.use(factor);
      sum = sum + term;
    }
    return sum;
  }

  const ir::NumericProgram& program_;
};

ir::ProcedureProof prove_procedure(const Subject& subject, const Knowledge& knowledge,
                                   const std::vector<ir::Footprint>& callees, ir::ProcedureId id) {
  const Writer writer(subject.program);
  std::vector<const ProcedureBoxes*> passes{&knowledge.boxes[id]};
  for (const ProgramBoxes& earlier : knowledge.earlier_boxes) passes.push_back(&earlier[id]);
  ir::ProcedureProof proof;
  for (const ProcedureBoxes* pass : passes) {
    proof.precondition.push_back(writer.clause(pass->contract.before));
    // Nothing is live at the end of the program, so the invariants on the way there say nothing of it.
    const Box& after = pass->contract.after;
    proof.postcondition.push_back(
        writer.clause(id == ir::NumericProgram::start ? project(after, {}) : after));
  }
  const Interface& interface = knowledge.interfaces[id];
  proof.precondition.push_back(writer.clause(Cases::of({interface.before})));
  proof.postcondition.push_back(writer.clause(Cases::of({interface.after})));

  // A relation on a variable that is only observed still rests on that variable's box.
  const ir::Procedure& procedure = subject.program.procedures[id];
  std::vector<std::pair<ir::BlockId, VarSet>> read_at{{strata::Code::exit, subject.footprints[id].writes}};
  if (id == ir::NumericProgram::start) read_at.clear();
  read_at.emplace_back(strata::Code::exit, interface.outputs);
  for (const VarId result : procedure.results) read_at.push_back({strata::Code::exit, {result}});
  for (const ir::LoopInstance& loop : procedure.loops) {
    if (!knowledge.cut_points[id].contains(loop.head)) continue;
    VarSet observed;
    for (const ir::Observable& observable : loop.observables) insert(observed, observable.variable);
    read_at.emplace_back(loop.head, std::move(observed));
  }

  const std::vector<VarSet> live = ir::live_variables(procedure.graph, callees, read_at);

  for (const ir::BlockId block : subject.orders[id].nodes()) {
    if (!subject.is_cut_point[id][block]) continue;
    ir::Invariant& invariant = proof.invariants[block];
    Box box;
    for (const ProcedureBoxes* pass : passes) box = meet(box, project(pass->at_start[block], live[block]));
    invariant.push_back(writer.clause(box));
    const auto found = knowledge.cut_points[id].find(block);
    if (found == knowledge.cut_points[id].end()) continue;
    for (const std::vector<Cases>* list : {&found->second.lemmas, &found->second.invariants}) {
      for (const Cases& cases : *list) invariant.push_back(writer.clause(cases));
    }
  }
  return proof;
}

}  // namespace

ir::Proof make_proof(const Subject& subject, const Knowledge& knowledge) {
  // A contract also speaks of what its procedure only writes.
  std::vector<ir::Footprint> callees;
  callees.reserve(subject.shared_variables.size());
  for (const VarSet& shared : subject.shared_variables) callees.push_back({shared, {}});
  ir::Proof proof;
  for (ir::ProcedureId id = 0; id < subject.orders.size(); ++id)
    proof.procedures.push_back(prove_procedure(subject, knowledge, callees, id));
  for (const auto& [point, facts] : knowledge.lemmas.facts)
    proof.procedures[point.first].lemmas[point.second] = facts;
  proof.verdicts = verdicts_of(subject, std::bind_front(&Knowledge::outcome, &knowledge));
  const std::vector<Verdict> backed =
      verdicts_of(subject, [&](SiteId site) { return knowledge.sites[site]; });
  for (ir::CheckId id = 0; id < backed.size(); ++id) {
    if (backed[id] != proof.verdicts[id]) proof.uncovered.push_back(id);
  }
  return proof;
}

}  // namespace stratify::analysis
