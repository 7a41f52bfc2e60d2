#pragma once

#include <vector>

#include "analysis/polynomial/polynomial.h"

namespace stratify::analysis {

/// Polynomials that are zero. A join finds the equations of degree two that hold on both sides, by linear
/// algebra on their coefficients (Müller-Olm and Seidl; Rodríguez-Carbonell and Kapur). Those form a space of
/// finite dimension, so an accumulator's closed form appears after a few rounds, with no widening.
class Equations {
 public:
  bool is_bottom() const { return is_bottom_; }
  /// No rule's greatest monomial divides a monomial of another.
  const std::vector<Polynomial>& rules() const { return rules_; }
  VarSet variables() const;
  std::size_t weight() const;
  /// True only if the polynomial is zero wherever the rules are.
  bool entails(const Polynomial& polynomial) const { return is_bottom_ || remainder(polynomial).is_zero(); }
  /// A polynomial of no higher degree that has the same sign wherever the rules are zero.
  Polynomial remainder(Polynomial polynomial) const;

  void add(Polynomial polynomial);
  void assign(VarId variable, const LinearExpr& value);
  void forget(VarId variable);

  friend bool leq(const Equations& a, const Equations& b);
  friend Equations join(const Equations& a, const Equations& b);
  friend Equations meet(Equations a, const Equations& b);

 private:
  /// Turns the polynomial into the remainder of a positive multiple of it, and returns the factor.
  Integer reduce(Polynomial& polynomial) const;
  std::vector<Polynomial> take_rules_with(VarId variable);
  void add_substituted(const std::vector<Polynomial>& rules, VarId variable, const Polynomial& value,
                       const Integer& divisor);

  std::vector<Polynomial> rules_;
  bool is_bottom_ = false;
};

}  // namespace stratify::analysis
