#include <gtest/gtest.h>

#include <random>

#include "domains/support.h"
#include "fixpoint/iteration.h"
#include "fixpoint/stratified.h"

namespace stratify::fixpoint {
namespace {

using domains::Relations;
using domains::testing::same_set;

const LinearExpr i = LinearExpr::of(0);
const LinearExpr j = LinearExpr::of(1);
constexpr std::array all_schemes{Scheme::classic, Scheme::restricted, Scheme::upto, Scheme::widening1,
                                 Scheme::widening2};
const std::vector<strata::Stratum> separate{{{0}, {0}}, {{1}, {1}}, {{0, 1}, {}}};

struct Command {
  LinearExpr guard;  ///< At least zero.
  VarId target;
  LinearExpr value;
};

struct TooManySteps {};

/// i = j = 0, then any of the commands for ever. Node 1 is the loop's head.
class Loop : public Problem<Relations> {
 public:
  static constexpr Node head = 1;

  Loop(DomainKind kind, std::vector<Command> commands, unsigned joins)
      : top_(Relations::make(kind)), commands_(std::move(commands)), joins_(joins) {}

  Relations solve_with(const Begin<Relations>& begin) {
    Edges edges{{head}, {}};
    for (std::size_t index = 0; index < commands_.size(); ++index) {
      edges[head].push_back(edges.size());
      edges.push_back({head});
    }
    return solve<Relations>(Order(edges), *this, begin)[head];
  }

  Relations solve_by(Scheme scheme) {
    Relations result;
    run_scheme<Relations>(scheme, separate, [&](std::size_t index, const Begin<Relations>& begin) {
      stratum_ = separate[index].variables;
      result = solve_with(begin);
      return HeadValues<Relations>{{head, result}};
    });
    return result;
  }

  Relations bottom() const override { return top_.bottom(); }
  Relations initial() const override { return top_; }
  unsigned delay() const override { return joins_; }
  Relations transfer(Node node, Relations value) override {
    if (node == 0) value.add_all(std::array{Constraint::zero(i), Constraint::zero(j)});
    if (node > head) {
      const Command& command = commands_[node - head - 1];
      value.add(Constraint::at_least_zero(command.guard));
      value.assign(command.target, command.value);
    }
    return project(value, stratum_);
  }
  void observe(Node /*head*/, bool /*is_descending*/, unsigned step, const Relations& /*value*/) override {
    if (step > 200) throw TooManySteps{};
  }

 private:
  Relations top_;
  std::vector<Command> commands_;
  unsigned joins_;
  VarSet stratum_{0, 1};
};

/// The paper's Listing 3: if (i <= j) i++; else j++;
const std::vector<Command> alternation{{j - i, 0, i + 1}, {i - j - 1, 1, j + 1}};

TEST(Schemes, AllEndOnAlternatingIncrements) {
  Relations expected;
  for (const LinearExpr& bound : {i - j, j - i + 1, j}) expected.add(Constraint::at_least_zero(bound));
  for (const Scheme scheme : all_schemes)
    EXPECT_TRUE(same_set(Loop(DomainKind::polyhedra, alternation, 3).solve_by(scheme), expected));
}

/// The tempting variant of `widening2`, in which each stratum also learns from those above it.
class ReducedBothWays final : public Ascent<Relations> {
 public:
  explicit ReducedBothWays(const Relations& entry) : whole_(entry) {}

  const Relations& value() const override { return whole_; }
  void step(const Relations& image, const Widen<Relations>& widen) override {
    // After reduction, each stratum's value is the projection of the meet of all.
    const Relations next = join(whole_, image);
    Relations result = widen(whole_, next);
    for (const VarId variable : {0, 1})
      result = meet(result, widen(project(whole_, {variable}), project(next, {variable})));
    whole_ = result;
  }

 private:
  Relations whole_;
};

TEST(Schemes, ReducingInBothDirectionsClimbsForEver) {
  Loop loop(DomainKind::polyhedra, alternation, 3);
  EXPECT_THROW(
      loop.solve_with([](Node, const Relations& entry) { return std::make_unique<ReducedBothWays>(entry); }),
      TooManySteps);
}

std::vector<Command> random_commands(std::mt19937& random) {
  const auto small = [&] { return static_cast<int>(random() % 7) - 3; };
  const std::array guards{i, j, -i, -j, i - j, j - i, -i - j};
  const std::array values{i, j, LinearExpr()};
  std::vector<Command> commands(1 + random() % 3);
  for (Command& command : commands)
    command = {guards[random() % guards.size()] + (small() + 3), static_cast<VarId>(random() % 2),
               values[random() % values.size()] + small()};
  return commands;
}

/// Notes whether each widening of the classic scheme commutes with projection, the hypothesis of the lemma.
class WatchedLoop final : public Loop {
 public:
  using Loop::Loop;

  Relations extrapolate(Node at, unsigned step, const Relations& current, const Relations& next) override {
    Relations result = Loop::extrapolate(at, step, current, next);
    for (const VarId variable : {0, 1})
      commutes = commutes && same_set(project(result, {variable}),
                                      widen(project(current, {variable}), project(next, {variable})));
    return result;
  }

  bool commutes = true;
};

/// On how many random loops the lemma's hypothesis held.
int test_lemma(DomainKind kind, int rounds) {
  std::mt19937 random(1);
  int held = 0;
  for (int round = 0; round < rounds; ++round) {
    const std::vector<Command> commands = random_commands(random);
    WatchedLoop classic(kind, commands, 0);
    const Relations expected = classic.solve_by(Scheme::classic);
    if (!classic.commutes) continue;
    ++held;
    for (const Scheme scheme : {Scheme::widening1, Scheme::widening2})
      EXPECT_TRUE(same_set(Loop(kind, commands, 0).solve_by(scheme), expected)) << "loop " << round;
  }
  return held;
}

TEST(Lemma, StratifiedWideningIsClassicOnIntervals) { EXPECT_EQ(test_lemma(DomainKind::interval, 300), 300); }

TEST(Lemma, StratifiedWideningIsClassicOnOctagonsWhereWideningCommutesWithProjection) {
  EXPECT_GT(test_lemma(DomainKind::octagon, 300), 100);
}

TEST(Schemes, EveryResultIncludesTheReachableStates) {
  std::mt19937 random(2);
  for (int round = 0; round < 60; ++round) {
    const std::vector<Command> commands = random_commands(random);
    std::array<Integer, 2> state{0, 0};
    const auto evaluate = [&](const LinearExpr& expr) {
      return expr.constant() + expr.coefficient(0) * state[0] + expr.coefficient(1) * state[1];
    };
    Relations reached = Relations().bottom();
    for (int step = 0; step < 40; ++step) {
      Relations point;
      point.add_all(std::array{Constraint::zero(i - state[0]), Constraint::zero(j - state[1])});
      reached = join(reached, point);
      const Command& command = commands[random() % commands.size()];
      if (evaluate(command.guard) >= 0) state[command.target] = evaluate(command.value);
    }
    for (const DomainKind kind : {DomainKind::interval, DomainKind::octagon, DomainKind::polyhedra}) {
      for (const Scheme scheme : all_schemes)
        ASSERT_TRUE(leq(reached, Loop(kind, commands, 0).solve_by(scheme))) << "loop " << round;
    }
  }
}

}  // namespace
}  // namespace stratify::fixpoint
