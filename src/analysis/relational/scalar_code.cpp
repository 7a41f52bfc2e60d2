#include "analysis/relational/scalar_code.h"

#include "analysis/box/arithmetic.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

class Specialiser {
 public:
  Specialiser(const Subject& subject, const ProgramBoxes& boxes, const std::vector<Interface>& interfaces,
              const std::vector<Possibilities>& sites, ir::ProcedureId procedure)
      : subject_(subject),
        boxes_(boxes),
        interfaces_(interfaces),
        sites_(sites),
        procedure_(procedure),
        evaluator_(subject.program.variables) {}

  ScalarCode run() && {
    const strata::Code& code = subject_.code(procedure_);
    result_.code.blocks.resize(code.blocks.size());
    for (const ir::BlockId block : subject_.orders[procedure_].nodes()) {
      block_ = block;
      site_ = subject_.first_site[procedure_][block];
      is_cut_off_ = false;
      if (block == strata::Code::entry)
        assume(interfaces_[procedure_].before, [&](VarId id) { return subject_.program.use(id); });
      const Box end = replay(
          subject_, boxes_, procedure_, block,
          [&](std::uint32_t, const ir::Instruction& instruction, const Box& box) { add(instruction, box); });
      if (end.is_bottom() || is_cut_off_) continue;
      result_.code.blocks[block].successors = code.blocks[block].successors;
      if (block == strata::Code::exit)
        result_.exit = probe(procedure_, interfaces_[procedure_].outputs, nullptr, end);
    }
    result_.predecessors = ir::predecessors(result_.code);
    return std::move(result_);
  }

 private:
  bool is_scalar_integer(VarId variable) const {
    return subject_.program.variables[variable].type.is_integer() &&
           !subject_.program.variables[variable].is_table;
  }

  /// The variables that the procedure reads, shows or hands on.
  VarSet used_variables() const {
    const ir::Procedure& procedure = subject_.program.procedures[procedure_];
    VarSet used = interfaces_[procedure_].inputs;
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        ir::collect_reads(instruction, used);
        if (const auto* invoke = std::get_if<ir::Invoke>(&instruction))
          std::ranges::copy(interfaces_[invoke->callee].inputs, std::back_inserter(used));
      }
    }
    for (const ir::LoopInstance& loop : procedure.loops) {
      for (const ir::Observable& observable : loop.observables) used.push_back(observable.variable);
    }
    normalize(used);
    return used;
  }

  void assume(const domains::Relations& relations, const std::function<std::optional<Expr>(VarId)>& value) {
    is_cut_off_ = is_cut_off_ || relations.is_bottom();
    for (const Constraint& constraint : relations.constraints()) {
      if (const std::optional<Expr> condition = as_condition(constraint, value))
        result_.code.blocks[block_].statements.emplace_back(ir::Assume{*condition});
    }
  }

  /// What a variable of the callee's interface is at a call.
  Expr input(const ir::Invoke& call, VarId variable) const {
    const std::vector<VarId>& parameters = subject_.program.procedures[call.callee].parameters;
    const auto parameter = std::ranges::find(parameters, variable);
    return parameter == parameters.end() ? subject_.program.use(variable)
                                         : call.arguments[parameter - parameters.begin()];
  }

  Probe probe(ir::ProcedureId procedure, const VarSet& variables, const ir::Invoke* call, const Box& box) {
    Probe result{procedure, variables, {}};
    std::vector<ir::Instruction>& statements = result_.code.blocks[block_].statements;
    for (const VarId variable : variables) {
      result.places.push_back({block_, static_cast<std::uint32_t>(statements.size())});
      statements.emplace_back(ir::Check{
          ir::none,
          specialise(call != nullptr ? input(*call, variable) : subject_.program.use(variable), box, true),
          false});
    }
    return result;
  }

  void add_call(const ir::Invoke& call, const Box& box) {
    const Interface& callee = interfaces_[call.callee];
    if (!is_cut_off_) result_.calls.push_back(probe(call.callee, callee.inputs, &call, box));
    Box after = box;
    return_from(subject_, call, boxes_[call.callee].contract.after, after);
    if (!used_) used_ = used_variables();
    VarSet written = set_intersection(subject_.footprints[call.callee].writes, *used_);
    for (const VarId target : call.targets) insert(written, target);
    for (const VarId variable : written) {
      const ir::Type type = subject_.program.variables[variable].type;
      if (is_scalar_integer(variable))
        result_.code.blocks[block_].statements.emplace_back(
            ir::Assign{variable, one_of(after.get(variable, type).number(), type)});
    }
    const std::vector<VarId>& results = subject_.program.procedures[call.callee].results;
    assume(callee.after, [&](VarId variable) -> std::optional<Expr> {
      const std::size_t index = std::ranges::find(results, variable) - results.begin();
      if (index < results.size()) {
        const bool is_received =
            index < call.targets.size() && std::ranges::count(call.targets, call.targets[index]) == 1;
        return is_received ? std::optional(subject_.program.use(call.targets[index])) : std::nullopt;
      }
      if (subject_.program.variables[variable].owner == ir::none)
        return std::ranges::count(call.targets, variable) == 0 ? std::optional(subject_.program.use(variable))
                                                               : std::nullopt;
      // An argument can only be read again if the call has left it alone.
      const Expr argument = specialise(input(call, variable), box, true);
      const bool is_intact = argument.is_deterministic() && !overlap(ir::variables_of(argument), written);
      return is_intact ? std::optional(argument) : std::nullopt;
    });
  }

  void add_check(const ir::Check& check, const Box& box) {
    auto& [site, possibilities] = result_.reached.emplace_back(site_, sites_[site_]);
    ++site_;
    if (!possibilities.may_fail) return;
    Expr condition = specialise(check.condition, box, true);
    if (condition.is_integer_constant())
      possibilities.narrow({!condition.is_constant(0), condition.is_constant(0)});
    if (!possibilities.may_fail) return;
    std::vector<ir::Instruction>& statements = result_.code.blocks[block_].statements;
    result_.places.emplace(site, strata::Place{block_, static_cast<std::uint32_t>(statements.size())});
    statements.emplace_back(ir::Check{site, std::move(condition), check.stops});
  }

  void add(const ir::Instruction& instruction, const Box& box) {
    std::vector<ir::Instruction>& statements = result_.code.blocks[block_].statements;
    if (const auto* assign = std::get_if<ir::Assign>(&instruction)) {
      if (is_scalar_integer(assign->target))
        statements.emplace_back(ir::Assign{assign->target, specialise(assign->value, box, true)});
    } else if (const auto* assume = std::get_if<ir::Assume>(&instruction)) {
      // A relation that the boxes imply is still news to a polyhedron.
      const Expr condition = specialise(assume->condition, box, false);
      if (!ir::variables_of(condition).empty()) statements.emplace_back(ir::Assume{condition});
    } else if (const auto* check = std::get_if<ir::Check>(&instruction)) {
      add_check(*check, box);
    } else if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) {
      add_call(*invoke, box);
    }
  }

  /// `expr` is an integer.
  Expr specialise(const Expr& expr, const Box& box, bool folds_comparisons) {
    if (expr.op() == Op::constant || expr.op() == Op::any) return expr;
    const bool is_opaque =
        expr.op() == Op::read || (!expr.operands().empty() && expr[0].type().is_floating());
    const Number values = evaluator_.number(expr, box);
    if (is_opaque || (values.is_point() && (folds_comparisons || !expr.is_condition())))
      return one_of(values, expr.type());
    if (expr.op() == Op::variable) {
      const auto [place, is_new] = result_.values_read.try_emplace(expr.id(), values);
      if (!is_new) place->second = join(place->second, values);
      return expr;
    }
    std::vector<Expr> operands;
    operands.reserve(expr.operands().size());
    for (const Expr& operand : expr.operands())
      operands.push_back(specialise(operand, box, folds_comparisons || !expr.is_logical()));
    if (expr.op() == Op::convert) {
      if (const std::optional<Integer> offset =
              wrapping_offset(evaluator_.number(expr[0], box).range(), expr.type()))
        return operands[0] - Expr::constant(*offset);
    }
    return expr.with_operands(std::move(operands));
  }

  const Subject& subject_;
  const ProgramBoxes& boxes_;
  const std::vector<Interface>& interfaces_;
  const std::vector<Possibilities>& sites_;
  ir::ProcedureId procedure_;
  Evaluator evaluator_;
  std::optional<VarSet> used_;  ///< Once there is a call.
  ScalarCode result_;
  ir::BlockId block_ = 0;
  SiteId site_ = 0;
  bool is_cut_off_ = false;  ///< A contract says that the rest of the block is not reached.
};

}  // namespace

ScalarCode scalar_code(const Subject& subject, const ProgramBoxes& boxes,
                       const std::vector<Interface>& interfaces, const std::vector<Possibilities>& sites,
                       ir::ProcedureId procedure) {
  return Specialiser(subject, boxes, interfaces, sites, procedure).run();
}

Expr one_of(const Number& values, ir::Type type) {
  if (values.is_point()) return Expr::constant(values.value());
  const Interval& range = values.range();
  if (values.is_empty() || !range.is_finite() || range == type.range()) return Expr::any(type);
  const Expr low = Expr::constant(*range.low);
  if (values.modulus() == 1) return between(low, Expr::constant(*range.high));
  return low + Expr::constant(values.modulus()) *
                   between(Expr(), Expr::constant((*range.high - *range.low) / values.modulus()));
}

}  // namespace stratify::analysis
