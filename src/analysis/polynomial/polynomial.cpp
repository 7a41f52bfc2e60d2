#include "analysis/polynomial/polynomial.h"

#include <cassert>

#include "domains/budget.h"

namespace stratify::analysis {
namespace {

constexpr std::uint64_t words_per_term = 80;

}  // namespace

std::optional<Monomial> Monomial::divided_by(const Monomial& divisor) const {
  if (!std::includes(begin(), end(), divisor.begin(), divisor.end(), std::greater<>())) return std::nullopt;
  Monomial quotient;
  std::set_difference(begin(), end(), divisor.begin(), divisor.end(), quotient.factors_.begin(),
                      std::greater<>());
  quotient.degree_ = degree_ - divisor.degree_;
  return quotient;
}

Monomial operator*(Monomial a, const Monomial& b) {
  assert(a.degree_ + b.degree_ <= Monomial::most_degree);
  for (const VarId factor : b) a.factors_[a.degree_++] = factor;
  std::ranges::sort(a.factors_, std::greater<>());
  return a;
}

Polynomial::Polynomial(const LinearExpr& expr) {
  if (!expr.constant().is_zero()) terms_.emplace(Monomial(), expr.constant());
  for (const auto& [variable, coefficient] : expr.terms()) terms_.emplace(Monomial(variable), coefficient);
}

Integer Polynomial::coefficient(const Monomial& monomial) const {
  const auto term = terms_.find(monomial);
  return term == terms_.end() ? 0 : term->second;
}

Integer Polynomial::content() const {
  Integer result;
  for (const auto& term : terms_) result = gcd(result, term.second);
  return result;
}

bool Polynomial::mentions(VarId variable) const {
  return std::ranges::any_of(terms_, [&](const auto& term) { return term.first.contains(variable); });
}

VarSet Polynomial::variables() const {
  VarSet result;
  for (const auto& term : terms_) result.insert(result.end(), term.first.begin(), term.first.end());
  normalize(result);
  return result;
}

void Polynomial::add_multiple(const Polynomial& other, const Integer& factor, const Monomial& monomial) {
  domains::odometer() += words_per_term * (1 + other.terms_.size());
  for (const auto& [part, coefficient] : other.terms_) {
    const auto term = terms_.try_emplace(part * monomial).first;
    term->second += coefficient * factor;
    if (term->second.is_zero()) terms_.erase(term);
  }
}

void Polynomial::scale(const Integer& factor) {
  if (factor == 1) return;
  for (auto& term : terms_) term.second *= factor;
}

void Polynomial::divide_exactly(const Integer& divisor) {
  for (auto& term : terms_) term.second /= divisor;
}

std::optional<Polynomial> Polynomial::substitute(VarId variable, const Polynomial& value,
                                                 const Integer& divisor) const {
  Polynomial result;
  for (const auto& [monomial, coefficient] : terms_) {
    Polynomial product{Monomial()};
    unsigned power = 0;
    for (const VarId factor : monomial) {
      const Polynomial next = factor == variable ? value : Polynomial(Monomial(factor));
      if (product.degree() + next.degree() > Monomial::most_degree) return std::nullopt;
      product = product * next;
      power += factor == variable ? 1 : 0;
    }
    for (; power < Monomial::most_degree; ++power) product.scale(divisor);
    result.add_multiple(product, coefficient);
  }
  return result;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  for (const auto& [monomial, coefficient] : a.terms_) result.add_multiple(b, coefficient, monomial);
  return result;
}

}  // namespace stratify::analysis
