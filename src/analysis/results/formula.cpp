#include "analysis/results/formula.h"

#include <ranges>

#include "domains/basics.h"
#include "domains/simplex.h"

namespace stratify::analysis {
namespace {

class Formula {
 public:
  Formula(const State& state, std::span<const Term> terms) : state_(state), terms_(terms) {}

  Invariant write() && {
    for (VarId variable = 0; variable < terms_.size(); ++variable)
      values_.push_back(state_.box.get(variable, terms_[variable].type).number());
    std::vector<Constraint> relations;
    for (const Constraint& found : state_.relations.constraints()) {
      const Constraint constraint = tighten(found);
      if (constraint.expr.is_constant() && !domains::holds(constraint)) return {"0"};
      if (constraint.expr.terms().size() > 1) relations.push_back(constraint);
      if (constraint.expr.terms().size() == 1) narrow(constraint);
    }
    const std::vector<domains::Congruence> congruences = state_.grid.congruences();
    for (const auto& [expr, modulus] : congruences) {
      if (expr.terms().size() == 1 && abs(expr.content()) == 1) {
        const auto& [variable, sign] = expr.terms().front();
        values_[variable] = meet(values_[variable], {Interval::all(), modulus, -expr.constant() * sign});
      }
    }
    if (std::ranges::any_of(values_, &Number::is_empty)) return {"0"};

    for (VarId variable = 0; variable < terms_.size(); ++variable) write_values(variable);
    write_relations(relations);
    write_congruences(congruences);
    for (const Polynomial& rule : state_.equations.rules()) {
      // One that is no closed form, such as i*i == i, mostly restates a small range.
      if (rule.degree() > 1 && determined_variable(rule)) write_equation(rule);
    }
    return std::move(parts_);
  }

 private:
  void narrow(const Constraint& constraint) {
    const auto& [variable, sign] = constraint.expr.terms().front();
    const Integer bound = -constraint.expr.constant();
    values_[variable] =
        meet(values_[variable],
             Number(Interval{bound, constraint.is_equality ? std::optional(bound) : std::nullopt} * sign));
  }

  void write_values(VarId variable) {
    const Number& values = values_[variable];
    const auto& [text, type] = terms_[variable];
    const LinearExpr value = LinearExpr::of(variable);
    domains::append_bounds(bounds_, value, values.range());
    if (values.is_point()) {
      parts_.push_back(text + " == " + values.value().to_string());
      return grid_.add(value - values.value(), 0);
    }
    const Interval widest = Number(type.range(), values.modulus(), values.residue()).range();
    if (values.range().low != widest.low) parts_.push_back(values.range().low->to_string() + " <= " + text);
    if (values.range().high != widest.high)
      parts_.push_back(text + " <= " + values.range().high->to_string());
    for (int hole = 0; hole < Number::hole_count; ++hole) {
      if (values.has_hole(hole)) parts_.push_back(text + " != " + std::to_string(hole));
    }
  }

  void write_relations(std::vector<Constraint> relations) {
    std::ranges::sort(relations, {}, [](const Constraint& constraint) {
      Integer size;
      for (const LinearExpr::Term& term : constraint.expr.terms()) size += abs(term.coefficient);
      return std::tuple(!constraint.is_equality, constraint.expr.variables(), size, constraint.expr);
    });
    for (const Constraint& relation : relations) {
      const Interval implied = domains::bounds(bounds_, relation.expr);
      if (implied.at_least(0) && (!relation.is_equality || implied.at_most(0))) continue;
      if (relation.is_equality) {
        grid_.add(relation.expr, 0);
        write_equation(Polynomial(relation.expr));
      } else {
        write_inequality(Polynomial(-relation.expr));
      }
    }
  }

  void write_congruences(std::vector<domains::Congruence> congruences) {
    for (VarId variable = terms_.size(); variable-- > 0;) {
      const Number& values = values_[variable];
      if (values.modulus() > 1)
        congruences.insert(congruences.begin(),
                           {LinearExpr::of(variable) - values.residue(), values.modulus()});
    }
    for (const auto& [expr, modulus] : congruences) {
      const domains::Grid before = grid_;
      grid_.add(expr, modulus);
      if (leq(before, grid_)) continue;
      if (grid_.is_bottom()) {
        parts_ = {"0"};
        return;
      }
      if (modulus.is_zero()) {
        write_equation(Polynomial(expr));
        continue;
      }
      // Coefficients nearest to zero read best.
      LinearExpr small(-modulo(-expr.constant(), modulus));
      for (const auto& [variable, coefficient] : expr.terms())
        small.add_term(variable, modulo(coefficient + (modulus - 1) / 2, modulus) - (modulus - 1) / 2);
      const std::string text = sum(Polynomial(small));
      const bool is_plain = small.terms().size() == 1 && small.constant().is_zero();
      parts_.push_back((is_plain ? text : "(" + text + ")") + " % " + modulus.to_string() + " == 0");
    }
  }

  /// The last variable that occurs only alone, if there is one.
  static std::optional<Monomial> determined_variable(const Polynomial& polynomial) {
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
      if (monomial.degree() != 1) continue;
      const auto holds_it = [&](const auto& term) { return term.first.contains(*monomial.begin()); };
      if (std::ranges::count_if(polynomial.terms(), holds_it) == 1) return monomial;
    }
    return std::nullopt;
  }

  /// Requires a variable that the others determine, and puts it alone on the left.
  void write_equation(Polynomial rest) {
    const Monomial variable = *determined_variable(rest);
    const Integer coefficient = rest.coefficient(variable);
    Polynomial alone(variable);
    rest.add_multiple(alone, -coefficient);
    alone.scale(abs(coefficient));
    rest.scale(-coefficient.sign());
    parts_.push_back(sum(alone) + " == " + sum(rest));
  }

  /// `polynomial <= 0`, with the negative terms moved to the right.
  void write_inequality(const Polynomial& polynomial) {
    Polynomial left;
    Polynomial right;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
      if (monomial.degree() > 0)
        (coefficient > 0 ? left : right).add_multiple(Polynomial(monomial), abs(coefficient));
    }
    const bool is_left_empty = left.is_zero();
    (is_left_empty ? left : right)
        .add_multiple(Polynomial(Monomial()), polynomial.coefficient({}) * (is_left_empty ? 1 : -1));
    parts_.push_back(sum(left) + " <= " + sum(right));
  }

  std::string sum(const Polynomial& polynomial) const {
    std::vector<std::pair<Monomial, Integer>> ordered(polynomial.terms().begin(), polynomial.terms().end());
    std::ranges::sort(ordered, {}, [](const auto& term) {
      return std::pair(Monomial::most_degree - term.first.degree(), term.first);
    });
    const auto lead = std::ranges::find_if(ordered, [](const auto& term) { return term.second > 0; });
    if (lead != ordered.end()) std::rotate(ordered.begin(), lead, lead + 1);
    std::string text;
    for (const auto& [monomial, coefficient] : ordered) {
      std::string product =
          abs(coefficient) != 1 || monomial.degree() == 0 ? abs(coefficient).to_string() : "";
      for (const VarId factor : std::views::reverse(monomial))
        product += (product.empty() ? "" : "*") + terms_[factor].text;
      text += text.empty() ? (coefficient < 0 ? "-" : "") : (coefficient < 0 ? " - " : " + ");
      text += product;
    }
    return text.empty() ? "0" : text;
  }

  const State& state_;
  std::span<const Term> terms_;
  std::vector<Number> values_;
  std::vector<Constraint> bounds_;
  domains::Grid grid_;  ///< What the parts so far imply.
  Invariant parts_;
};

}  // namespace

Invariant to_c(const State& state, std::span<const Term> terms) {
  return state.is_bottom() ? Invariant{"0"} : Formula(state, terms).write();
}

std::string to_c(std::span<const State> cases, std::span<const Term> terms, const Invariant& common) {
  std::vector<std::string> alternatives;
  for (const State& state : cases) {
    Invariant parts = to_c(state, terms);
    if (parts == Invariant{"0"}) continue;
    std::erase_if(parts, [&](const std::string& part) { return std::ranges::count(common, part) > 0; });
    if (parts.empty()) return "";
    std::string text;
    for (const std::string& part : parts) text += (text.empty() ? "" : " && ") + part;
    alternatives.push_back(parts.size() > 1 ? "(" + text + ")" : text);
  }
  if (alternatives.size() < 2) return "";
  std::string text;
  for (const std::string& alternative : alternatives) text += (text.empty() ? "" : " || ") + alternative;
  return "(" + text + ")";
}

std::vector<LinearConstraint> linear_part(const State& state, std::span<const Term> terms) {
  std::vector<Constraint> constraints =
      state.is_bottom() ? std::vector{domains::contradiction()} : state.relations.constraints();
  std::vector<LinearConstraint> result;
  for (const Constraint& constraint : constraints) {
    LinearConstraint& row = result.emplace_back(
        LinearConstraint{{}, constraint.expr.constant().to_string(), constraint.is_equality});
    for (const auto& [variable, coefficient] : constraint.expr.terms())
      row.terms.emplace_back(terms[variable].text, coefficient.to_string());
  }
  return result;
}

}  // namespace stratify::analysis
