#include "numeric/linear.h"

namespace stratify {

LinearExpr LinearExpr::of(VarId variable, const Integer& coefficient) {
  LinearExpr result;
  result.add_term(variable, coefficient);
  return result;
}

Integer LinearExpr::coefficient(VarId variable) const {
  const auto place = std::ranges::lower_bound(terms_, variable, {}, &Term::variable);
  return place != terms_.end() && place->variable == variable ? place->coefficient : Integer();
}

Integer LinearExpr::content() const {
  Integer result;
  for (const Term& term : terms_) {
    result = gcd(result, term.coefficient);
    if (result == 1) break;
  }
  return result;
}

VarSet LinearExpr::variables() const {
  VarSet result;
  result.reserve(terms_.size());
  for (const Term& term : terms_) result.push_back(term.variable);
  return result;
}

void LinearExpr::add_term(VarId variable, const Integer& coefficient) {
  if (coefficient.is_zero()) return;
  if (terms_.empty()) terms_.reserve(4);
  const auto place = std::ranges::lower_bound(terms_, variable, {}, &Term::variable);
  if (place == terms_.end() || place->variable != variable) {
    terms_.insert(place, {variable, coefficient});
    return;
  }
  place->coefficient += coefficient;
  if (place->coefficient.is_zero()) terms_.erase(place);
}

void LinearExpr::add_multiple(const LinearExpr& other, const Integer& factor) {
  if (this == &other) {
    *this = *this * (factor + 1);
    return;
  }
  for (const Term& term : other.terms_) add_term(term.variable, term.coefficient * factor);
  constant_ += other.constant_ * factor;
}

void LinearExpr::divide(const Integer& divisor) {
  for (Term& term : terms_) term.coefficient /= divisor;
  constant_ = floor_divide(constant_, divisor);
}

LinearExpr operator*(LinearExpr a, const Integer& factor) {
  if (factor.is_zero()) return {};
  for (LinearExpr::Term& term : a.terms_) term.coefficient *= factor;
  a.constant_ *= factor;
  return a;
}

Constraint tighten(Constraint constraint) {
  const Integer content = constraint.expr.content();
  if (content <= 1) return constraint;
  if (constraint.is_equality && !(constraint.expr.constant() % content).is_zero())
    return Constraint::at_least_zero(LinearExpr(-1));
  constraint.expr.divide(content);
  return constraint;
}

std::string to_string(const LinearExpr& expr) {
  std::string text;
  for (const auto& [variable, coefficient] : expr.terms())
    text += coefficient.to_string() + "*v" + std::to_string(variable) + " + ";
  return text + expr.constant().to_string();
}

std::string to_string(const Constraint& constraint) {
  return to_string(constraint.expr) + (constraint.is_equality ? " == 0" : " >= 0");
}

}  // namespace stratify
