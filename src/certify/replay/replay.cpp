#include "certify/replay/replay.h"

#include "certify/replay/run.h"
#include "effort/budgets.h"

namespace stratify::certify {
namespace {

using replay::Plan;
using replay::Scope;
using replay::Shortfall;

/// Each round is sound alone, so a claim is confirmed if any round confirms it.
class Rounds {
 public:
  Rounds(const ir::SourceProgram& source, std::map<ir::CheckId, Verdict>& claims,
         const std::function<bool()>& must_stop)
      : survey_(source), claims_(claims), must_stop_(must_stop) {}

  /// Drops the claims that a run under the plan confirms.
  Shortfall play(const Plan& plan) {
    if (claims_.empty()) return {};
    std::vector<std::optional<Verdict>> hopes(survey_.program.checks.size());
    for (const auto& [id, verdict] : claims_) hopes.at(id) = verdict;
    std::size_t hopeful = claims_.size();
    replay::World world(survey_, unsteady_, [&](ir::CheckId id, bool may_fail) {
      if (!hopes[id] || (!may_fail && hopes[id] == Verdict::proved)) return;
      hopes[id].reset();
      if (--hopeful == 0) throw replay::GivenUp();
    });
    Shortfall shortfall;
    bool is_complete = true;
    try {
      replay::run(world, plan, shortfall, [&] { return world.needed > unsteady_ || must_stop_(); });
    } catch (const replay::GivenUp&) {
      is_complete = false;
    }
    if (world.needed > unsteady_) {
      unsteady_ = world.needed;
      return play(plan);
    }
    if (is_complete)
      std::erase_if(claims_, [&](const auto& claim) { return hopes[claim.first].has_value(); });
    return shortfall;
  }

 private:
  const replay::Survey survey_;
  std::map<ir::CheckId, Verdict>& claims_;
  const std::function<bool()>& must_stop_;
  Scope unsteady_ = Scope::nothing;
};

}  // namespace

std::map<ir::CheckId, Verdict> left_by_replay(const ir::SourceProgram& source,
                                              std::map<ir::CheckId, Verdict> claims, unsigned effort,
                                              const std::function<bool()>& must_stop) {
  if (claims.empty()) return claims;
  Rounds rounds(source, claims, must_stop);
  const std::uint64_t steps = effort::replay_steps.at(effort);
  // A small allowance is cheap whatever the program does, and a large one if it is decided throughout.
  std::vector<Plan> with_paths;
  for (const auto& [allowance, most] :
       {std::pair(steps >> 12, steps / 8), std::pair(steps >> 7, steps / 8), std::pair(steps / 2, steps)}) {
    const Shortfall shortfall = rounds.play({allowance, 1, most});
    if (shortfall.of_paths && with_paths.size() < 2)
      with_paths.push_back({allowance, effort::replay_paths.at(effort), steps / 16});
    if (!shortfall.of_allowance) break;
  }
  for (const Plan& plan : with_paths) rounds.play(plan);
  return claims;
}

}  // namespace stratify::certify
