#include "values/focus.h"

#include <algorithm>

namespace stratify::values {
namespace {

/// How much more a loop may spend each time that it is blamed.
constexpr std::uint64_t raise = 64;

}  // namespace

bool Focus::sharpen(Plan& plan, std::uint64_t spare, const Findings& last, const std::vector<bool>& open) {
  std::set<OriginId> wanted;
  for (ir::CheckId id = 0; id < open.size(); ++id) {
    if (open[id]) wanted.insert(last.doubts[id].suspects.begin(), last.doubts[id].suspects.end());
  }
  std::vector<std::pair<Repetition, Cut>> cuts;
  std::ranges::copy_if(last.cut_short, std::back_inserter(cuts),
                       [](const auto& cut) { return cut.second.spent != 0; });
  std::ranges::sort(cuts, {}, [](const auto& cut) { return std::pair(cut.second.missing, cut.first); });

  const std::uint64_t most = spare / 2;
  std::uint64_t total = 0;
  bool gains = false;
  plan.unaffordable.clear();
  for (const auto& [place, cut] : cuts) {
    if (cut.needed - cut.spent > most || total + cut.missing > spare) {
      plan.unaffordable.insert(place);
    } else if (wanted.contains(place.origin)) {
      total += cut.missing;
      const std::uint64_t allowance = std::min(std::max(cut.spent * raise, 4 * cut.needed), most);
      gains = gains || allowance > cut.spent + cut.spent / 2;
      allowances_[place.origin] = std::max(allowances_[place.origin], allowance);
    }
  }
  plan.own_allowances = allowances_;

  return gains;
}

}  // namespace stratify::values
