#include "memory/arithmetic.h"

#include <gtest/gtest.h>

namespace stratify::memory {
namespace {

using ir::Expr;

const Expr i = Expr::variable(0, ir::Type::unbounded());
const Expr j = Expr::variable(1, ir::Type::unbounded());

Integer value_at(const Expr& expr, int first, int second) {
  return ir::rewrite(expr,
                     [&](const Expr& node) {
                       return node.op() == ir::Op::variable ? number(node.id() == 0 ? first : second) : node;
                     })
      .value();
}

TEST(Arithmetic, ComparesInUnitsOfTheStride) {
  EXPECT_EQ(at_most(number(4) * i + number(4), number(40)), ir::less_equal(i, number(9)));
  EXPECT_EQ(same(number(8) * i, number(8) * j), ir::equal(i, j));
  EXPECT_EQ(same(number(4) * i, number(6)), number(0));
}

TEST(Arithmetic, TwoChoicesDoNotCancel) {
  const Expr choice = ir::between(number(0), number(5));
  EXPECT_FALSE(gathered(choice - choice).is_integer_constant());
  EXPECT_EQ(gathered(i + j - i), j);
}

TEST(Arithmetic, NormalFormsKeepTheirValue) {
  for (const int scale : {-4, 2, 3, 6}) {
    for (const int shift : {-5, 0, 2, 12}) {
      const Expr sum = number(scale) * i + number(shift) - number(2) * j;
      for (int x = -4; x <= 4; ++x) {
        for (int y = -4; y <= 4; ++y) {
          const int value = scale * x + shift - 2 * y;
          EXPECT_EQ(value_at(gathered(sum), x, y), value);
          EXPECT_EQ(value_at(at_most(sum, number(3)), x, y), value <= 3);
          EXPECT_EQ(value_at(same(sum, number(4)), x, y), value == 4);
          EXPECT_EQ(value_at(is_multiple(sum, 4), x, y), value % 4 == 0);
          EXPECT_TRUE(value < 0 || value_at(floor_quotient(sum, 4), x, y) == value / 4);
          EXPECT_TRUE(value < 0 || value_at(remainder_of(sum, 3), x, y) == value % 3);
          EXPECT_TRUE(value % 4 != 0 || value_at(exact_quotient(sum, 4), x, y) == value / 4);
        }
      }
    }
  }
}

}  // namespace
}  // namespace stratify::memory
