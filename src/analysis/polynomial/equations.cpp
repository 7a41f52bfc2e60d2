#include "analysis/polynomial/equations.h"

#include <algorithm>

namespace stratify::analysis {
namespace {

/// Equations with longer coefficients are accidents of the first few rounds.
constexpr unsigned most_bits = 256;

const Monomial& leading(const Polynomial& polynomial) { return polynomial.terms().begin()->first; }

bool is_reducible_by(const Polynomial& polynomial, const Polynomial& rule) {
  return std::ranges::any_of(
      polynomial.terms(), [&](const auto& term) { return term.first.divided_by(leading(rule)).has_value(); });
}

/// Finds the combinations of candidates whose remainders vanish on both sides of a join.
class Kernel {
 public:
  /// A candidate and its two remainders.
  using Row = std::array<Polynomial, 3>;

  /// The combination that this row completes, if any.
  std::optional<Polynomial> add(Row row) {
    for (const Row& earlier : rows_) {
      const std::size_t side = earlier[1].is_zero() ? 2 : 1;
      const auto& [pivot, theirs] = *earlier[side].terms().begin();
      const Integer mine = row[side].coefficient(pivot);
      if (mine.is_zero()) continue;
      Integer content;
      for (std::size_t part = 0; part < row.size(); ++part) {
        row[part].scale(theirs);
        row[part].add_multiple(earlier[part], -mine);
        content = gcd(content, row[part].content());
      }
      if (content.is_zero()) return std::nullopt;
      for (Polynomial& part : row) part.divide_exactly(content);
    }
    if (row[1].is_zero() && row[2].is_zero()) return std::move(row[0]);
    rows_.push_back(std::move(row));
    return std::nullopt;
  }

 private:
  std::vector<Row> rows_;
};

}  // namespace

VarSet Equations::variables() const {
  VarSet result;
  for (const Polynomial& rule : rules_) result = set_union(result, rule.variables());
  return result;
}

std::size_t Equations::weight() const {
  std::size_t terms = 0;
  for (const Polynomial& rule : rules_) terms += rule.terms().size();
  return terms;
}

Integer Equations::reduce(Polynomial& polynomial) const {
  Integer factor = 1;
  for (auto term = polynomial.terms().begin(); term != polynomial.terms().end();) {
    const auto [monomial, coefficient] = *term;
    for (const Polynomial& rule : rules_) {
      const std::optional<Monomial> quotient = monomial.divided_by(leading(rule));
      if (!quotient) continue;
      const Integer& lead = rule.terms().begin()->second;
      const Integer common = gcd(lead, coefficient);
      factor *= lead / common;
      polynomial.scale(lead / common);
      polynomial.add_multiple(rule, -coefficient / common, *quotient);
      break;
    }
    term = polynomial.terms().upper_bound(monomial);
  }
  return factor;
}

Polynomial Equations::remainder(Polynomial polynomial) const {
  reduce(polynomial);
  return polynomial;
}

void Equations::add(Polynomial polynomial) {
  reduce(polynomial);
  if (polynomial.is_zero()) return;
  if (polynomial.degree() == 0) {
    is_bottom_ = true;
    return;
  }
  polynomial.divide_exactly(polynomial.content() * polynomial.terms().begin()->second.sign());
  if (std::ranges::any_of(polynomial.terms(),
                          [](const auto& term) { return term.second.bit_width() > most_bits; }))
    return;
  const auto stale = std::ranges::partition(
      rules_, [&](const Polynomial& rule) { return !is_reducible_by(rule, polynomial); });
  std::vector<Polynomial> again(std::make_move_iterator(stale.begin()), std::make_move_iterator(stale.end()));
  rules_.erase(stale.begin(), stale.end());
  rules_.push_back(std::move(polynomial));
  for (Polynomial& rule : again) add(std::move(rule));
}

std::vector<Polynomial> Equations::take_rules_with(VarId variable) {
  std::vector<Polynomial> taken;
  std::erase_if(rules_, [&](const Polynomial& rule) {
    return rule.mentions(variable) && (taken.push_back(rule), true);
  });
  std::ranges::sort(taken, {}, &Polynomial::degree);
  return taken;
}

void Equations::add_substituted(const std::vector<Polynomial>& rules, VarId variable, const Polynomial& value,
                                const Integer& divisor) {
  for (const Polynomial& rule : rules) {
    if (std::optional<Polynomial> result = rule.substitute(variable, value, divisor)) add(*std::move(result));
  }
}

void Equations::assign(VarId variable, const LinearExpr& value) {
  const Integer own = value.coefficient(variable);
  if (own.is_zero()) {
    forget(variable);
    return add(Polynomial(LinearExpr::of(variable) - value));
  }
  const LinearExpr old_times_own = LinearExpr::of(variable, own + 1) - value;
  add_substituted(take_rules_with(variable), variable, Polynomial(old_times_own), own);
}

void Equations::forget(VarId variable) {
  std::vector<Polynomial> taken = take_rules_with(variable);
  for (const Polynomial& rule : taken) {
    const Integer own = rule.coefficient(Monomial(variable));
    Polynomial rest = rule;
    rest.add_multiple(Polynomial(Monomial(variable)), -own);
    if (!rest.mentions(variable)) return add_substituted(taken, variable, rest, -own);
  }
  // No rule defines the variable: keep the combinations in which it cancels.
  Kernel kernel;
  for (const Polynomial& rule : taken) {
    Polynomial part;
    for (const auto& [monomial, coefficient] : rule.terms()) {
      if (monomial.contains(variable)) part.add_multiple(Polynomial(monomial), coefficient);
    }
    if (std::optional<Polynomial> found = kernel.add({rule, part, {}})) add(*std::move(found));
  }
}

bool leq(const Equations& a, const Equations& b) {
  return a.is_bottom_ || (!b.is_bottom_ && std::ranges::all_of(b.rules_, [&](const Polynomial& rule) {
           return a.entails(rule);
         }));
}

Equations join(const Equations& a, const Equations& b) {
  if (leq(a, b)) return b;
  if (leq(b, a)) return a;
  Equations result;
  Kernel kernel;
  const auto consider = [&](const Polynomial& candidate) {
    if (std::ranges::any_of(result.rules_, [&](const Polynomial& rule) {
          return rule.degree() == 1 && candidate.terms().size() == 1 && is_reducible_by(candidate, rule);
        }))
      return;
    Kernel::Row row{candidate, candidate, candidate};
    const Integer left = a.reduce(row[1]);
    const Integer right = b.reduce(row[2]);
    row[0].scale(left * right);
    row[1].scale(right);
    row[2].scale(left);
    if (std::optional<Polynomial> found = kernel.add(std::move(row))) result.add(*std::move(found));
  };
  const VarSet variables = set_union(a.variables(), b.variables());
  consider(Polynomial(Monomial()));
  for (const VarId variable : variables) consider(Polynomial(Monomial(variable)));
  for (std::size_t first = 0; first < variables.size(); ++first) {
    for (std::size_t second = 0; second <= first; ++second)
      consider(Polynomial(Monomial(variables[first]) * Monomial(variables[second])));
  }
  for (const Equations* side : {&a, &b}) {
    for (const Polynomial& rule : side->rules_) {
      if (rule.degree() > 2) consider(rule);
    }
  }
  return result;
}

Equations meet(Equations a, const Equations& b) {
  a.is_bottom_ = a.is_bottom_ || b.is_bottom_;
  for (const Polynomial& rule : b.rules_) a.add(rule);
  return a;
}

}  // namespace stratify::analysis
