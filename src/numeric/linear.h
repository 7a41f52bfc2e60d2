#pragma once

#include <string>
#include <vector>

#include "numeric/integer.h"
#include "numeric/variable.h"

namespace stratify {

/// A constant plus a sum of multiples of variables.
class LinearExpr {
 public:
  struct Term {
    VarId variable;
    Integer coefficient;
    friend auto operator<=>(const Term&, const Term&) = default;
  };

  LinearExpr() = default;
  explicit LinearExpr(Integer constant) : constant_(std::move(constant)) {}
  static LinearExpr of(VarId variable, const Integer& coefficient = 1);

  /// Sorted by variable; no coefficient is zero.
  const std::vector<Term>& terms() const { return terms_; }
  const Integer& constant() const { return constant_; }
  bool is_constant() const { return terms_.empty(); }
  Integer coefficient(VarId variable) const;
  /// The greatest common divisor of the coefficients; zero for a constant.
  Integer content() const;
  VarSet variables() const;

  void add_term(VarId variable, const Integer& coefficient);
  void add_constant(const Integer& value) { constant_ += value; }
  /// Adds `factor` times `other`.
  void add_multiple(const LinearExpr& other, const Integer& factor);
  /// Divides the coefficients exactly, and the constant rounding down.
  void divide(const Integer& divisor);

  friend LinearExpr operator+(LinearExpr a, const LinearExpr& b) {
    a.add_multiple(b, 1);
    return a;
  }
  friend LinearExpr operator-(LinearExpr a, const LinearExpr& b) {
    a.add_multiple(b, -1);
    return a;
  }
  friend LinearExpr operator+(LinearExpr a, const Integer& b) {
    a.constant_ += b;
    return a;
  }
  friend LinearExpr operator-(LinearExpr a, const Integer& b) { return std::move(a) + -b; }
  friend LinearExpr operator*(LinearExpr a, const Integer& factor);
  LinearExpr operator-() const { return *this * -1; }
  friend auto operator<=>(const LinearExpr&, const LinearExpr&) = default;

 private:
  std::vector<Term> terms_;
  Integer constant_;
};

/// `expr >= 0`, or `expr == 0`.
struct Constraint {
  LinearExpr expr;
  bool is_equality = false;

  static Constraint at_least_zero(LinearExpr expr) { return {std::move(expr), false}; }
  static Constraint zero(LinearExpr expr) { return {std::move(expr), true}; }
  friend auto operator<=>(const Constraint&, const Constraint&) = default;
};

/// The strongest constraint of the same direction with the same integer solutions.
Constraint tighten(Constraint constraint);

/// For tests and debugging: variables are shown as `v0`, `v1`...
std::string to_string(const LinearExpr& expr);
std::string to_string(const Constraint& constraint);

}  // namespace stratify
