#include "strata/strata.h"

#include <gtest/gtest.h>

#include <set>

#include "ir/print.h"
#include "strata/control.h"
#include "strata/slice.h"

namespace stratify::strata {
namespace {

using ir::Assign;
using ir::Assume;
using ir::Expr;

constexpr VarId i = 0;
constexpr VarId j = 1;
constexpr VarId n = 2;
constexpr ir::BlockId head = 2;

Expr use(VarId variable) { return Expr::variable(variable, ir::Type::integer(32, true)); }

/// i = 1; j = 0; while (guard) { j += i; i++; }
Code ramp(const Expr& guard) {
  const Expr one = Expr::constant(1);
  return {{{{Assign{i, one}, Assign{j, Expr()}}, {head}},
           {},
           {{}, {3, 4}},
           {{Assume{guard}, Assign{j, use(j) + use(i)}, Assign{i, use(i) + one}}, {head}},
           {{Assume{logical_not(guard)}}, {Code::exit}}}};
}

std::vector<VarSet> sets_of(const std::vector<Stratum>& strata) {
  std::vector<VarSet> sets;
  sets.reserve(strata.size());
  for (const Stratum& stratum : strata) sets.push_back(stratum.variables);
  return sets;
}

std::multiset<std::string> text_of(const Slice& slice) {
  std::multiset<std::string> lines;
  for (const auto& block : slice.code.blocks) {
    for (const ir::Instruction& instruction : block.statements)
      lines.insert(to_string(instruction, [](VarId id) { return std::string(1, "ijn"[id]); }));
  }
  return lines;
}

TEST(Strata, DataDependenciesFollowAssignmentsOnly) {
  const std::vector<Stratum> strata =
      stratify(dependency_graph(ramp(less(use(i), use(n))), Dependencies::data));
  EXPECT_EQ(sets_of(strata), (std::vector<VarSet>{{i}, {n}, {i, j}, {i, j, n}}));
  EXPECT_EQ(immediate_predecessors(strata), (std::vector<std::vector<std::size_t>>{{}, {}, {0}, {1, 2}}));
}

TEST(Strata, ControlDependenciesFollowLoopExits) {
  EXPECT_EQ(sets_of(stratify(dependency_graph(ramp(less(use(i), use(n))), Dependencies::control))),
            (std::vector<VarSet>{{n}, {i, n}, {i, j, n}}));
  EXPECT_EQ(sets_of(stratify(dependency_graph(ramp(less(use(j), use(n))), Dependencies::control))),
            (std::vector<VarSet>{{n}, {i, j, n}}));
}

TEST(Strata, ThoseOfALevelDoNotDependOnEachOther) {
  // 0 flows into 2 and 3, 1 into 3, and 2 into 4.
  const std::vector<Stratum> all = stratify({{0, 1, 2, 3, 4}, {{}, {}, {0}, {0, 1}, {2}}});
  ASSERT_EQ(all.at(4).variables, (VarSet{0, 2, 4}));
  EXPECT_EQ(levels(all), (std::vector<std::vector<std::size_t>>{{0, 1}, {2, 3}, {4}, {5}}));
}

TEST(Control, AnEndlessLoopDoesNotHideItsBranches) {
  // 0 -> 1 -> {2, 3} -> 4 -> 1
  const ir::Edges deciders = control_dependences({{1}, {2, 3}, {4}, {4}, {1}});
  EXPECT_EQ(deciders[2], std::vector<ir::Node>{1});
  EXPECT_EQ(deciders[3], std::vector<ir::Node>{1});
  EXPECT_TRUE(deciders[0].empty());
}

TEST(Components, ComeInTopologicalOrder) {
  std::vector<std::vector<ir::Node>> found = ir::components({{3}, {}, {3, 1}, {2}});
  for (std::vector<ir::Node>& component : found) normalize(component);
  EXPECT_EQ(found, (std::vector<std::vector<ir::Node>>{{0}, {2, 3}, {1}}));
}

TEST(Restriction, DropsOutsideAssignmentsAndKeepsWhatAGuardSaysOfTheStratum) {
  const Code code = ramp(logical_and(less(use(i), Expr::constant(10)), less(Expr(), use(j))));
  const Slice part = restrict_to(code, ir::reversed(ir::successors(code)), {{}, {{head, {i}}}}, {i});
  EXPECT_EQ(text_of(part),
            (std::multiset<std::string>{"i = 1", "assume (i < 10) && (0 < any i32)", "i = i + 1"}));
}

TEST(Slice, EndsWhereNoVariableIsNeeded) {
  Code code;
  ir::BlockId last = Code::entry;
  for (int step = 0; step < 1000; ++step) {
    const ir::BlockId next = code.add_block();
    code.blocks[last].successors = {next};
    code.blocks[next].statements = {Assign{i, Expr::constant(step)}};
    last = next;
  }
  const Slice part = restrict_to(code, ir::reversed(ir::successors(code)), {{}, {{last, {i}}}}, {i});
  EXPECT_EQ(text_of(part), std::multiset<std::string>{"i = 998"});
  EXPECT_EQ(part.origin, (std::vector<ir::BlockId>{ir::none, ir::none, last, last - 1}));
}

}  // namespace
}  // namespace stratify::strata
