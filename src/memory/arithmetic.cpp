#include "memory/arithmetic.h"

#include <algorithm>
#include <vector>

namespace stratify::memory {
namespace {

using ir::Expr;
using ir::Op;

struct Term {
  Expr atom;
  Integer factor;
};

struct Sum {
  std::vector<Term> terms;
  Integer constant;

  explicit Sum(const Expr& expr) {
    add(expr, 1);
    std::erase_if(terms, [](const Term& term) { return term.factor.is_zero(); });
  }

  void add(const Expr& expr, const Integer& factor) {
    if (expr.op() == Op::constant) {
      constant += expr.value() * factor;
    } else if (expr.op() == Op::add || expr.op() == Op::subtract) {
      add(expr[0], factor);
      add(expr[1], expr.op() == Op::add ? factor : -factor);
    } else if (expr.op() == Op::negate) {
      add(expr[0], -factor);
    } else if (expr.op() == Op::multiply && expr[0].op() == Op::constant) {
      add(expr[1], factor * expr[0].value());
    } else if (expr.op() == Op::multiply && expr[1].op() == Op::constant) {
      add(expr[0], factor * expr[1].value());
    } else {
      const auto like = std::ranges::find(terms, expr, &Term::atom);
      if (like != terms.end() && expr.is_deterministic()) {
        like->factor += factor;
      } else {
        terms.push_back({expr, factor});
      }
    }
  }

  /// The greatest common divisor of the factors and `start`.
  Integer common_factor(Integer start = 0) const {
    for (const Term& term : terms) start = gcd(start, term.factor);
    return start;
  }

  void divide_terms(const Integer& divisor) {
    for (Term& term : terms) term.factor /= divisor;
  }

  /// The terms whose factor has this sign, with the sign taken off.
  Expr side(int sign) const {
    Expr result;
    for (const Term& term : terms) {
      if (term.factor.sign() == sign) result = result + Expr::constant(abs(term.factor)) * term.atom;
    }
    return result;
  }

  Expr expr() const {
    const Expr positive = side(1);
    if (positive.is_constant(0)) return Expr::constant(constant) - side(-1);
    return shifted(positive - side(-1), constant);
  }

  static Expr shifted(const Expr& expr, const Integer& amount) {
    return amount.sign() < 0 ? expr - Expr::constant(-amount) : expr + Expr::constant(amount);
  }

  /// `*this op 0`, with positive factors on both sides.
  Expr compared(Op op) const {
    const Expr left = side(1);
    if (left.is_constant(0)) return Expr::make(op, {Expr::constant(constant), side(-1)});
    return Expr::make(op, {left, shifted(side(-1), -constant)});
  }
};

}  // namespace

Expr gathered(const Expr& sum) { return Sum(sum).expr(); }

Expr exact_quotient(const Expr& sum, std::int64_t divisor) {
  Sum parts(sum);
  if (parts.common_factor(divisor) != divisor && parts.terms.size() == 1 &&
      parts.terms[0].atom.op() == Op::select) {
    const auto& [choice, factor] = parts.terms[0];
    const auto arm = [&, &scale = factor](const Expr& value) {
      return exact_quotient(value * Expr::constant(scale) + Expr::constant(parts.constant), divisor);
    };
    return ir::select(choice[0], arm(choice[1]), arm(choice[2]));
  }
  return floor_quotient(sum, divisor);
}

Expr floor_quotient(const Expr& sum, std::int64_t divisor) {
  Sum parts(sum);
  const Integer common = parts.common_factor(divisor);
  parts.divide_terms(common);
  parts.constant = floor_divide(parts.constant, common);
  return Expr::make(Op::divide, {parts.expr(), Expr::constant(Integer(divisor) / common)});
}

Expr remainder_of(const Expr& sum, std::int64_t divisor) {
  Sum parts(sum);
  const auto remainder = [&] { return Expr::make(Op::remainder, {parts.expr(), number(divisor)}); };
  const Expr whole = remainder();
  std::erase_if(parts.terms, [&](const Term& term) { return (term.factor % divisor).is_zero(); });
  parts.constant = modulo(parts.constant, divisor);
  return ir::select(at_most(number(0), parts.expr()), remainder(), whole);
}

Expr is_multiple(const Expr& sum, std::int64_t divisor) {
  Sum parts(sum);
  std::erase_if(parts.terms, [&](const Term& term) { return (term.factor % divisor).is_zero(); });
  const Integer common = parts.common_factor(divisor);
  if (!(parts.constant % common).is_zero()) return number(0);
  if (parts.terms.empty()) return number(1);
  parts.divide_terms(common);
  parts.constant = modulo(parts.constant, divisor) / common;
  return ir::equal(Expr::make(Op::remainder, {parts.expr(), Expr::constant(Integer(divisor) / common)}),
                   number(0));
}

Expr at_most(const Expr& a, const Expr& b) {
  Sum difference(a - b);
  if (const Integer common = difference.common_factor(); !common.is_zero()) {
    difference.divide_terms(common);
    difference.constant = ceil_divide(difference.constant, common);
  }
  return difference.compared(Op::less_equal);
}

Expr same(const Expr& a, const Expr& b) {
  Sum difference(a - b);
  if (const Integer common = difference.common_factor(); !common.is_zero()) {
    if (!(difference.constant % common).is_zero()) return number(0);
    difference.divide_terms(common);
    difference.constant /= common;
  }
  return difference.compared(Op::equal);
}

}  // namespace stratify::memory
