#pragma once

#include <limits>

#include "analysis/box/number.h"
#include "ir/expr.h"

namespace stratify::analysis {

/// A set of floating-point values: a range, which may include the infinities, and perhaps NaN. The two zeros
/// are not told apart.
struct Real {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  double low = -infinity;
  double high = infinity;
  bool may_be_nan = true;

  static Real empty() { return {infinity, -infinity, false}; }
  static Real point(double value);

  bool has_numbers() const { return low <= high; }
  bool is_empty() const { return !has_numbers() && !may_be_nan; }
  bool contains(double value) const { return low <= value && value <= high; }
  friend bool operator==(const Real&, const Real&) = default;
};

bool leq(const Real& a, const Real& b);
Real join(const Real& a, const Real& b);
Real meet(const Real& a, const Real& b);
/// A bound that moves goes to the next of -1, 0 and 1, or to infinity.
Real widen(const Real& a, const Real& b);

Real operator-(const Real& a);
/// `add`, `subtract`, `multiply` or `divide`, rounded to the nearest value of the type.
Real apply(ir::Op op, const Real& a, const Real& b, ir::Type type);
/// A product as a sum may see it: rounded, or exact if the compiler fuses the two.
Real fusable_product(const Real& a, const Real& b, ir::Type type);
/// The truth values of a comparison.
Number compare(ir::Op op, const Real& a, const Real& b);
/// The next value of the type in the direction of `towards`.
double next_value(double value, double towards, ir::Type type);

Real to_real(const Real& a, ir::Type type);
Real to_real(const Number& a, ir::Type type);
Number to_number(const Real& a, ir::Type type);

}  // namespace stratify::analysis
