#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "analysis/relational/precision.h"
#include "analysis/relational/reasoner.h"

namespace stratify::analysis {

/// Turns integer expressions into linear ones, after Miné. What is not linear becomes a scratch variable,
/// which the state is told as much about as its domains can hold.
class Linearizer {
 public:
  /// `scratch` lists the scratch variables in use, and grows.
  Linearizer(std::span<const ir::Variable> variables, const Precision& precision, const Reasoner& reasoner,
             State& state, VarSet& scratch)
      : variables_(variables), precision_(precision), reasoner_(reasoner), state_(state), scratch_(scratch) {}

  /// The expression holds no `select` and no condition.
  LinearExpr linearize(const ir::Expr& expr);
  /// A condition on whose two sides the result would have been exact, if there was one.
  const std::optional<ir::Expr>& wish() const { return wish_; }

 private:
  LinearExpr compute(const ir::Expr& expr);
  LinearExpr conversion(const ir::Expr& expr);
  LinearExpr product(const LinearExpr& a, const LinearExpr& b);
  LinearExpr quotient(const ir::Expr& dividend, const LinearExpr& a, const Integer& divisor,
                      bool rounds_down);
  LinearExpr remainder(const LinearExpr& a, const LinearExpr& quotient, const Integer& divisor,
                       const Number& values);
  LinearExpr inexact(ir::Op op, const LinearExpr& a, const LinearExpr& b);

  LinearExpr fresh(const Number& values, bool is_type_range = false);
  Number range(const LinearExpr& expr) const { return reasoner_.range(expr, state_); }
  void at_most(const LinearExpr& small, const LinearExpr& large);
  void equate(const LinearExpr& a, const LinearExpr& b);
  void wish_for(const ir::Expr& condition);
  void wish_for_sign(const ir::Expr& factor, const Number& values);

  std::span<const ir::Variable> variables_;
  const Precision& precision_;
  const Reasoner& reasoner_;
  State& state_;
  VarSet& scratch_;
  std::vector<std::pair<ir::Expr, LinearExpr>> computed_;
  std::optional<ir::Expr> wish_;
};

}  // namespace stratify::analysis
