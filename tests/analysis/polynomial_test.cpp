#include <gtest/gtest.h>

#include "analysis/polynomial/relaxation.h"
#include "domains/simplex.h"

namespace stratify::analysis {
namespace {

const LinearExpr x = LinearExpr::of(0);
const LinearExpr y = LinearExpr::of(1);
const LinearExpr z = LinearExpr::of(2);

/// a * b - c
Polynomial product_less(const LinearExpr& a, const LinearExpr& b, const LinearExpr& c) {
  Polynomial result = Polynomial(a) * Polynomial(b);
  result.add_multiple(Polynomial(c), -1);
  return result;
}

TEST(Equations, JoiningFindsAClosedFormAndNothingElse) {
  Equations entry;
  entry.add(Polynomial(x - 1));
  entry.add(Polynomial(y));
  Equations head = entry;
  for (int round = 0; round < 8; ++round) {
    Equations next = head;
    next.assign(1, y + x);
    next.assign(0, x + 1);
    head = join(head, next);
  }
  EXPECT_EQ(head.rules(), std::vector{product_less(x, x - 1, y * 2)});
  EXPECT_TRUE(leq(entry, head));
  EXPECT_FALSE(leq(head, entry));
}

TEST(Equations, ForgettingKeepsWhatDoesNotNeedTheVariable) {
  Equations equations;
  equations.add(product_less(x, x, y));
  equations.add(product_less(x, x, z - 3));
  equations.forget(0);
  EXPECT_EQ(equations.rules(), std::vector{Polynomial(z - y - 3)});
}

TEST(Relaxation, BoundsAFlatIndexAndNoFurther) {
  // index = row * columns + column and size = rows * columns, as variables 0 to 5.
  const auto [index, row, columns, column, size, rows] =
      std::array{x, y, z, LinearExpr::of(3), LinearExpr::of(4), LinearExpr::of(5)};
  Equations equations;
  equations.add(product_less(row, columns, index - column));
  equations.add(product_less(rows, columns, size));
  std::vector<Constraint> linear;
  for (const LinearExpr& bound : {row, column, columns - 1, rows - row - 1, columns - column - 1})
    linear.push_back(Constraint::at_least_zero(bound));
  EXPECT_EQ(domains::bounds(relax(linear, equations, 100), size - index).low, Integer(1));
}

}  // namespace
}  // namespace stratify::analysis
