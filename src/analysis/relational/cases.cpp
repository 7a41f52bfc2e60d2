#include "analysis/relational/cases.h"

#include <algorithm>
#include <ranges>

namespace stratify::analysis {

Cases Cases::of(State state) {
  Cases result = keyed();
  result.add({std::move(state)});
  return result;
}

std::size_t Cases::weight() const {
  std::size_t sum = 0;
  for (const Case& part : cases_) sum += part.state.weight();
  return sum;
}

void Cases::add(Case&& added) {
  if (added.state.is_bottom()) return;
  if (cases_.empty()) return cases_.push_back(std::move(added));
  if (width_ > 1) {
    if (std::ranges::any_of(cases_, [&](const Case& old) { return leq(added.state, old.state); })) return;
    std::erase_if(cases_, [&](const Case& old) { return leq(old.state, added.state); });
  }
  auto latest_first = std::views::reverse(cases_);
  const auto kin = std::ranges::find(latest_first, added.key, &Case::key);
  if (width_ == 0 ? kin == latest_first.end() : cases_.size() < width_)
    return cases_.push_back(std::move(added));
  Case& host = kin == latest_first.end() ? cases_.back() : *kin;
  host.state = join(host.state, added.state);
}

Cases Cases::map(const std::function<State(const State&)>& change) const {
  Cases result(width_);
  for (const Case& part : cases_) result.add({change(part.state), part.key, part.age});
  return result;
}

State Cases::hull() const {
  State result = cases_.front().state;
  for (const Case& part : cases_ | std::views::drop(1)) result = join(result, part.state);
  return result;
}

bool leq(const Cases& a, const Cases& b) {
  return std::ranges::all_of(a.cases_, [&](const Cases::Case& mine) {
    return std::ranges::any_of(b.cases_, [&](const Cases::Case& theirs) {
      return mine.key == theirs.key && leq(mine.state, theirs.state);
    });
  });
}

Cases meet(const Cases& a, const Cases& b) {
  Cases result(a.width_);
  for (const Cases::Case& mine : a.cases_) {
    for (const Cases::Case& theirs : b.cases_)
      result.add({meet(mine.state, theirs.state), mine.key, mine.age});
  }
  return result;
}

Cases extrapolate(const Cases& current, Cases next,
                  const std::function<State(const Cases::Case&, const State&)>& bound) {
  for (Cases::Case& part : next.cases_) {
    const auto old = std::ranges::find(current.cases_, part.key, &Cases::Case::key);
    if (old == current.cases_.end()) continue;
    const bool is_stable = next.cases_.size() > 1 && leq(part.state, old->state);
    part = is_stable ? *old : Cases::Case{bound(*old, part.state), part.key, old->age + 1};
  }
  return next;
}

Cases join(Cases a, const Cases& b) {
  if (a.is_bottom()) return b;
  for (const Cases::Case& part : b.cases()) a.add(Cases::Case(part));
  return a;
}

Cases widen(const Cases& a, const Cases& b) {
  return extrapolate(a, b, [](const Cases::Case& old, const State& next) { return widen(old.state, next); });
}

Cases project(const Cases& a, const VarSet& variables) {
  return a.map([&](const State& state) { return project(state, variables); });
}

}  // namespace stratify::analysis
