#include "analysis/polynomial/relaxation.h"

#include <set>

namespace stratify::analysis {
namespace {

constexpr std::size_t most_products = 260;

class Relaxation {
 public:
  explicit Relaxation(VarId first_free) : next_(first_free) {}

  void add(const Polynomial& polynomial, bool is_equality) {
    LinearExpr expr(polynomial.coefficient({}));
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
      if (monomial.degree() == 1) expr.add_term(*monomial.begin(), coefficient);
      if (monomial.degree() <= 1) continue;
      const auto [place, is_new] = dimensions_.try_emplace(monomial, next_);
      next_ += is_new ? 1 : 0;
      expr.add_term(place->second, coefficient);
    }
    constraints_.insert(tighten({std::move(expr), is_equality}));
  }

  std::vector<Constraint> constraints() const { return {constraints_.begin(), constraints_.end()}; }

 private:
  VarId next_;
  std::map<Monomial, VarId> dimensions_;
  std::set<Constraint> constraints_;
};

}  // namespace

std::vector<Constraint> relax(const std::vector<Constraint>& linear, const Equations& equations,
                              VarId first_free) {
  Relaxation relaxation(first_free);
  Equations all = equations;
  for (const Constraint& constraint : linear) {
    relaxation.add(Polynomial(constraint.expr), constraint.is_equality);
    if (constraint.is_equality) all.add(Polynomial(constraint.expr));
  }
  VarSet multiplied;
  unsigned degree = 1;
  for (const Polynomial& rule : all.rules()) {
    relaxation.add(rule, true);
    degree = std::max(degree, rule.degree());
    for (const auto& term : rule.terms()) {
      if (term.first.degree() > 1) multiplied.insert(multiplied.end(), term.first.begin(), term.first.end());
    }
  }
  normalize(multiplied);

  // Only what bears on a multiplied variable is multiplied, the simplest first.
  std::vector<Polynomial> factors;
  for (const Constraint& constraint : linear) {
    Polynomial factor = all.remainder(Polynomial(constraint.expr));
    if (!constraint.is_equality && overlap(factor.variables(), multiplied) &&
        std::ranges::find(factors, factor) == factors.end())
      factors.push_back(std::move(factor));
  }
  std::ranges::sort(factors, {}, [&](const Polynomial& factor) {
    Integer size;
    for (const auto& [monomial, coefficient] : factor.terms())
      size += monomial.degree() > 0 ? abs(coefficient) : 0;
    return std::tuple(set_difference(factor.variables(), multiplied).size(), size,
                      abs(factor.coefficient({})));
  });
  std::size_t count = 0;
  const auto add_product = [&](const Polynomial& product) {
    relaxation.add(all.remainder(product), false);
    ++count;
  };
  for (const VarId variable : multiplied) {
    // No integer lies strictly between 0 and 1, or -1 and 0.
    const LinearExpr value = LinearExpr::of(variable);
    for (const int next : {-1, 1}) add_product(Polynomial(value) * Polynomial(value + next));
  }
  for (std::size_t first = 0; first < factors.size() && count < most_products; ++first) {
    for (std::size_t second = 0; second <= first; ++second) {
      const Polynomial pair = factors[first] * factors[second];
      add_product(pair);
      for (std::size_t third = 0; degree > 2 && third <= second; ++third) add_product(pair * factors[third]);
    }
  }
  return relaxation.constraints();
}

}  // namespace stratify::analysis
