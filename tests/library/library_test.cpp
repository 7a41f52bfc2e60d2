#include <gtest/gtest.h>

#include <algorithm>
#include <future>
#include <thread>

#include "stratify/engine.h"
#include "stratify/stratify.h"

namespace stratify {
namespace {

const Input ramp{.files = {STRATIFY_SOURCE_DIR "/examples/ramp.c"}};

TEST(Analyze, CallsMayRunAtOnce) {
  const auto invariant = [] {
    return analyze(ramp, {.outputs = {.invariants = true}}).functions.at(0).loops.at(0).invariant;
  };
  auto other = std::async(std::launch::async, invariant);
  const Invariant ours = invariant();
  EXPECT_FALSE(ours.empty());
  EXPECT_EQ(ours, other.get());
}

TEST(Analyze, TellsProgressOnTheCallingThreadAlone) {
  std::atomic<int> elsewhere = 0;
  std::atomic<int> overlaps = 0;
  Options options{.jobs = 2};
  options.progress = [&, caller = std::this_thread::get_id()](const std::string& stage) {
    elsewhere += std::this_thread::get_id() == caller ? 0 : 1;
    overlaps += stage.ends_with("values and strata") ? 1 : 0;
  };
  analyze({.files = {STRATIFY_SOURCE_DIR "/tests/library/long-round.c"}}, options);
  EXPECT_GT(overlaps, 0);
  EXPECT_EQ(elsewhere, 0);
}

TEST(Analyze, AnInterruptGivesAnIncompleteResult) {
  const std::atomic<bool> interrupt = true;
  const Results results = analyze(ramp, {.interrupt = &interrupt});
  EXPECT_FALSE(results.complete);
  EXPECT_EQ(results.checks.size(), analyze(ramp).checks.size());
}

TEST(Analyze, AMissingFileIsAnInputError) { EXPECT_THROW(analyze({.files = {"missing.c"}}), InputError); }

/// The subsets of the four states of two Boolean variables. State `s` gives variable `v` bit `v` of `s`.
struct States {
  unsigned set = 0;

  template <typename Move>
  States after(const Move& move) const {
    States result;
    for (unsigned state = 0; state < 4; ++state) result.set |= (set >> state & 1) << move(state);
    return result;
  }
  bool is_bottom() const { return set == 0; }
  friend bool leq(States a, States b) { return (a.set & ~b.set) == 0; }
  friend States join(States a, States b) { return {a.set | b.set}; }
  friend States meet(States a, States b) { return {a.set & b.set}; }
  friend States widen(States, States b) { return b; }
  friend States project(States a, const std::vector<engine::Variable>& kept) {
    for (const unsigned variable : {0, 1}) {
      if (std::ranges::count(kept, variable) == 0)
        a = join(a, a.after([&](unsigned state) { return state ^ (1 << variable); }));
    }
    return a;
  }
};

TEST(Engine, EverySchemeIsExactOnAFiniteDomain) {
  // a = b = 0; while (!b) { if (a) b = 1; else a = 1; }
  engine::Program<States> program;
  const engine::Variable a = program.add_variable();
  const engine::Variable b = program.add_variable();
  const engine::Point body = program.add_point(), then = program.add_point(), end = program.add_point(),
                      dead = program.add_point();
  const auto guard = [](unsigned set) { return [set](States before) { return meet(before, {set}); }; };
  const auto raise = [](unsigned bit) {
    return [bit](States before) { return before.after([&](unsigned state) { return state | bit; }); };
  };
  program.add_edge({program.start, body, {}, {b}}, guard(0b0011));
  program.add_edge({program.start, end, {}, {b}}, guard(0b1100));
  program.add_edge({body, then, {}, {a}}, guard(0b1010));
  program.add_edge({then, program.start, {b}, {}}, raise(2));
  program.add_edge({body, program.start, {a}, {}}, raise(1));

  for (const std::string_view scheme : names<Scheme>) {
    for (const Dependencies relation : {Dependencies::data, Dependencies::control}) {
      const std::vector<States> found = program.solve({0b0001}, {}, {*from_name<Scheme>(scheme), relation});
      EXPECT_EQ(found[program.start].set, 0b1011U) << scheme;
      EXPECT_EQ(found[end].set, 0b1000U) << scheme;
      EXPECT_TRUE(found[dead].is_bottom()) << scheme;
    }
  }
}

TEST(Engine, AProgramNeedsNeitherVariablesNorEdges) {
  EXPECT_EQ(engine::Program<States>().solve({0b1111}, {}).at(0).set, 0b1111U);
}

TEST(Engine, AnEdgeToNowhereIsRefused) {
  engine::Program<States> program;
  program.add_edge({program.start, 7, {}, {}}, [](States before) { return before; });
  EXPECT_THROW(program.solve({1}, {}), InputError);
}

}  // namespace
}  // namespace stratify
