#include "fixpoint/order.h"

#include <gtest/gtest.h>

#include <random>

namespace stratify::fixpoint {
namespace {

TEST(Order, NestsLoops) {
  // 0 (1 (2 3) 4) 5, and 6 is not reached.
  const Order order({{1}, {2, 5}, {3, 4}, {2}, {1}, {}, {2}});
  EXPECT_EQ(std::vector(order.nodes().begin(), order.nodes().end()), (std::vector<Node>{0, 1, 2, 3, 4, 5}));
  EXPECT_EQ(order.loop(1).size(), 4U);
  EXPECT_EQ(order.height(1), 2U);
  EXPECT_EQ(order.innermost_loop(3), 2U);
  EXPECT_EQ(order.depth(3), 2U);
  EXPECT_FALSE(order.is_reached(6));
}

TEST(Order, OnAnyGraphOnlyEdgesToAnEnclosingHeadGoBack) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    Edges edges(2 + random() % 14);
    for (std::vector<Node>& targets : edges) {
      for (unsigned count = 1 + random() % 2; count > 0; --count)
        targets.push_back(1 + random() % (edges.size() - 1));
    }
    const Order order(edges);
    for (const Node from : order.nodes()) {
      for (const Node to : edges[from]) {
        ASSERT_TRUE(order.is_reached(to));
        ASSERT_TRUE(order.position(to) > order.position(from) ||
                    (order.is_head(to) && order.contains(to, from)));
      }
    }
  }
}

}  // namespace
}  // namespace stratify::fixpoint
