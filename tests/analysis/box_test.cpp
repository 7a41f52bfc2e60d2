#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <random>

#include "analysis/box/arithmetic.h"
#include "analysis/box/evaluator.h"
#include "ir/fold.h"
#include "ir/print.h"

namespace stratify::analysis {
namespace {

using ir::Expr;
using ir::Op;

class BoxTest : public testing::Test {
 protected:
  int pick(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }

  Number random_number() {
    const int low = pick(-20, 20);
    if (pick(0, 3) == 0) return Integer(low);
    Number result({low, low + pick(0, 24)}, pick(1, 4), pick(0, 3));
    return pick(0, 2) == 0 ? result.without(pick(0, 1)) : result;
  }

  static std::vector<int> members(const Number& set) {
    std::vector<int> result;
    for (int value = -20; value <= 44; ++value) {
      if (set.contains(value)) result.push_back(value);
    }
    return result;
  }

  Op random_operator() {
    return static_cast<Op>(pick(static_cast<int>(Op::add), static_cast<int>(Op::not_equal)));
  }

  Expr random_expr(int depth) {
    switch (depth == 0 ? pick(0, 1) : pick(1, 9)) {
      case 0:
        return Expr::constant(pick(-4, 8));
      case 1:
        return Expr::variable(pick(0, 1), byte);
      case 2:
        return Expr::convert(random_expr(depth - 1), ir::Type::integer(pick(2, 4), pick(0, 1) == 1));
      case 3:
        return select(random_expr(depth - 1), random_expr(depth - 1), random_expr(depth - 1));
      case 4:
        return Expr::make(pick(0, 1) == 0 ? Op::logical_and : Op::logical_or,
                          {random_expr(depth - 1), random_expr(depth - 1)});
      default:
        return Expr::make(random_operator(), {random_expr(depth - 1), random_expr(pick(0, depth - 1))});
    }
  }

  static constexpr ir::Type byte = ir::Type::integer(8, true);

 private:
  std::mt19937 random_{1};
};

TEST_F(BoxTest, NumbersObeyTheLatticeLaws) {
  for (int round = 0; round < 2000; ++round) {
    const Number a = random_number();
    const Number b = random_number();
    ASSERT_TRUE(leq(a, join(a, b)) && leq(b, join(a, b)) && leq(join(a, b), widen(a, b)));
    for (int value = -20; value <= 44; ++value) {
      ASSERT_EQ(meet(a, b).contains(value), a.contains(value) && b.contains(value));
      ASSERT_TRUE(!leq(a, b) || !a.contains(value) || b.contains(value));
    }
  }
}

TEST_F(BoxTest, EachOperatorCoversItsResults) {
  for (int round = 0; round < 4000; ++round) {
    const Number a = random_number();
    const Number b = random_number();
    const Op op = random_operator();
    const Number result = apply(op, a, b);
    for (const int x : members(a)) {
      for (const int y : members(b))
        ASSERT_TRUE(result.contains(ir::apply(op, x, y).value_or(12345)))
            << x << " op" << static_cast<int>(op) << " " << y;
    }
  }
}

TEST_F(BoxTest, ValuesAndGuardsKeepEveryExecution) {
  const std::vector<ir::Variable> variables(2, {.type = byte});
  Evaluator evaluator(variables);
  for (int round = 0; round < 6000; ++round) {
    const Expr expr = random_expr(3);
    const std::array sets{random_number(), random_number()};
    Box box;
    for (const VarId id : {0, 1}) box.set(id, byte, sets[id]);
    if (box.is_bottom()) continue;
    const Number values = evaluator.number(expr, box);
    std::array<Box, 2> sides{box, box};
    for (const bool truth : {false, true}) evaluator.assume(expr, truth, sides[truth]);
    for (const int x : members(sets[0])) {
      for (const int y : members(sets[1])) {
        const Expr result = ir::rewrite(expr, [&](const Expr& node) {
          return node.op() == Op::variable ? Expr::constant(node.id() == 0 ? x : y) : node;
        });
        if (!result.is_integer_constant()) continue;
        const Box& side = sides[!result.value().is_zero()];
        ASSERT_TRUE(values.contains(result.value()) && !side.is_bottom() &&
                    side.get(0, byte).number().contains(x) && side.get(1, byte).number().contains(y))
            << to_string(expr, [&](VarId id) { return std::to_string(id == 0 ? x : y); });
      }
    }
  }
}

TEST_F(BoxTest, FloatsCoverInfinitiesAndNan) {
  const std::array edges{-Real::infinity, -3e38, -1.0, -0.0, 0.0, 1e-45, 0.1, 3.0, 3e38, Real::infinity};
  const auto covers = [](const Real& set, float value) {
    return std::isnan(value) ? set.may_be_nan : set.contains(value);
  };
  for (int round = 0; round < 5000; ++round) {
    std::array<Real, 2> sets;
    std::array<float, 2> chosen{};
    for (const int side : {0, 1}) {
      const int low = pick(0, 9);
      const int high = pick(low, 9);
      sets[side] = {static_cast<float>(edges[low]), static_cast<float>(edges[high]), pick(0, 5) == 0};
      chosen[side] =
          sets[side].may_be_nan && pick(0, 1) == 0 ? NAN : static_cast<float>(edges[pick(low, high)]);
    }
    const auto [x, y] = chosen;
    for (const auto& [op, result] :
         {std::pair(Op::add, x + y), {Op::subtract, x - y}, {Op::multiply, x * y}, {Op::divide, x / y}})
      ASSERT_TRUE(covers(apply(op, sets[0], sets[1], ir::Type::floating(32)), result))
          << x << " op" << static_cast<int>(op) << " " << y;
    for (const auto& [op, truth] :
         {std::pair(Op::less, x < y), {Op::less_equal, x <= y}, {Op::equal, x == y}, {Op::not_equal, x != y}})
      ASSERT_TRUE(compare(op, sets[0], sets[1]).contains(truth));
  }
}

TEST_F(BoxTest, APersistentMapActsAsAMapAndLeavesItsCopiesAlone) {
  const auto entries = [](const PersistentMap<int>& map) {
    std::map<std::uint32_t, int> result;
    map.for_each([&](std::uint32_t key, int value) { result[key] = value; });
    return result;
  };
  PersistentMap<int> ours;
  std::map<std::uint32_t, int> theirs;
  for (int round = 0; round < 1000; ++round) {
    const auto [copy, expected] = std::pair(ours, theirs);
    const std::uint32_t key = pick(0, 1) == 0 ? pick(0, 40) : UINT32_MAX - pick(0, 8);
    if (pick(0, 2) == 0) {
      ours.erase(key);
      theirs.erase(key);
    } else {
      ours.edit(key) = theirs[key] = round;
    }
    ASSERT_EQ(entries(ours), theirs);
    ASSERT_EQ(entries(copy), expected);
    const VarSet keys{4, 5, 6, 7, static_cast<VarId>(pick(8, 40))};
    auto inside = theirs;
    std::erase_if(inside, [&](const auto& entry) { return !contains(keys, entry.first); });
    ASSERT_EQ(entries(ours.within(keys)), inside);
    const auto first = [](std::uint32_t, const int* value, const int*) { return std::optional(*value); };
    ASSERT_EQ(entries(merge(ours.within(keys), ours.outside(keys), PersistentMap<int>::Lone::keep, first)),
              theirs);
  }
}

TEST_F(BoxTest, ATableCoversWhatWasWritten) {
  std::uint64_t work = 0;
  for (int round = 0; round < 200; ++round) {
    std::vector<int> cells{1, 2, 3};
    cells.resize(100);
    Table table(byte, Number(Integer(0)), {Number(Integer(1)), Number(Integer(2)), Number(Integer(3))});
    for (int step = 0; step < 30; ++step) {
      const int at = pick(0, pick(0, 99));
      const Number index =
          pick(0, 2) == 0 ? Number(Interval{pick(0, at), pick(at, 99)}) : Number(Integer(at));
      ASSERT_TRUE(table.read(index, work).number().contains(cells[at]));
      const Table before = table;
      table.write(index, Number(Integer(cells[at] = pick(-50, 50))), work);
      if (pick(0, 3) != 0) continue;
      table = combine(before, table, [](const Value& a, const Value& b) { return join(a, b); });
      ASSERT_TRUE(leq(before, table));
    }
  }
}

}  // namespace
}  // namespace stratify::analysis
