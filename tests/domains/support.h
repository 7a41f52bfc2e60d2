#pragma once

#include <initializer_list>
#include <random>
#include <string>

#include "domains/grid.h"
#include "domains/relations.h"

namespace stratify::domains::testing {

inline LinearExpr var(VarId variable, const Integer& coefficient = 1) {
  return LinearExpr::of(variable, coefficient);
}
inline LinearExpr num(const Integer& value) { return LinearExpr(value); }
inline Constraint le(const LinearExpr& a, const LinearExpr& b) { return Constraint::at_least_zero(b - a); }
inline Constraint eq(const LinearExpr& a, const LinearExpr& b) { return Constraint::zero(b - a); }

inline Relations with(Relations value, std::initializer_list<Constraint> constraints) {
  value.add_all({constraints.begin(), constraints.size()});
  return value;
}

template <typename D>
bool same_set(const D& a, const D& b) {
  return leq(a, b) && leq(b, a);
}

inline std::string show(const Relations& value) {
  std::string text = "{";
  for (const Constraint& constraint : value.constraints()) text += " " + to_string(constraint) + ";";
  return text + " }";
}

/// A value for each of the variables 0, 1...
using Point = std::vector<Integer>;

inline Integer evaluate(const LinearExpr& expr, const Point& point) {
  Integer sum = expr.constant();
  for (const auto& [variable, coefficient] : expr.terms()) sum += coefficient * point[variable];
  return sum;
}

inline bool holds_at(const Constraint& constraint, const Point& point) {
  const Integer value = evaluate(constraint.expr, point);
  return constraint.is_equality ? value == 0 : value >= 0;
}

inline bool is_multiple(const Integer& value, const Integer& modulus) {
  return (modulus.is_zero() ? value : value % modulus).is_zero();
}

inline bool holds_at(const Congruence& congruence, const Point& point) {
  return is_multiple(evaluate(congruence.expr, point), congruence.modulus);
}

template <typename Fact>
bool holds_at(const std::vector<Fact>& facts, const Point& point) {
  return std::ranges::all_of(facts, [&](const Fact& fact) { return holds_at(fact, point); });
}

/// The points of three coordinates from `low` to `high`.
inline std::vector<Point> cube(int low, int high) {
  std::vector<Point> points;
  for (int x = low; x <= high; ++x)
    for (int y = low; y <= high; ++y)
      for (int z = low; z <= high; ++z) points.push_back({x, y, z});
  return points;
}

constexpr Budget unlimited{UINT32_MAX, UINT32_MAX, UINT32_MAX};

inline Relations native_polyhedra(Widening widening, Budget budget = {}) {
  return Relations::make(DomainKind::polyhedra, Backend::native, widening, budget);
}

/// Seeded random expressions, the same with any standard library.
class Dice {
 public:
  /// With `has_huge_numbers`, some numbers are near 2^31, 2^62, 2^63 or 2^64.
  Dice(unsigned seed, VarSet variables, bool has_huge_numbers = false)
      : engine_(seed), variables_(std::move(variables)), has_huge_numbers_(has_huge_numbers) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool one_in(int count) { return between(1, count) == 1; }
  VarId variable() { return variables_[engine_() % variables_.size()]; }

  Integer number(int magnitude) {
    Integer small = between(-magnitude, magnitude);
    if (!has_huge_numbers_ || !one_in(6)) return small;
    const Integer huge = Integer::power_of_two(one_in(4) ? 31 : between(62, 64));
    return one_in(2) ? small + huge : small - huge;
  }

  LinearExpr expr(int most_terms = 3) {
    LinearExpr result(number(6));
    for (int terms = between(1, most_terms); terms > 0; --terms) {
      const VarId chosen = variable();
      result.add_term(chosen, one_in(3) ? number(3) : Integer(one_in(2) ? 1 : -1));
    }
    return result;
  }

  Constraint constraint(int most_terms = 3) { return {expr(most_terms), one_in(6)}; }

 private:
  std::mt19937 engine_;
  VarSet variables_;
  bool has_huge_numbers_;
};

}  // namespace stratify::domains::testing
