// Runs the five schemes over a domain of strings, on this program:
//
//   door = "shut"; diary = "";
//   for (;;) { either door = "open"; or door = "shut"; or diary = diary + door; }
//
// The diary grows without end, and its widening takes with it all that classic analysis knew of the door.

#include <stratify/engine.h>
#include <stratify/names.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <set>
#include <string>
#include <utility>

namespace {

using stratify::engine::Variable;

/// A variable that a scenario does not mention may hold any string.
using Scenario = std::map<Variable, std::string>;

/// One of the scenarios holds.
struct Scenarios {
  std::set<Scenario> all;

  static Scenarios anything() { return {{Scenario()}}; }
  bool is_bottom() const { return all.empty(); }

  template <typename Change>
  Scenarios changed(const Change& change) const {
    Scenarios result;
    for (Scenario scenario : all) {
      change(scenario);
      result.all.insert(scenario);
    }
    return result;
  }
};

bool leq(const Scenarios& a, const Scenarios& b) {
  return std::ranges::all_of(a.all, [&](const Scenario& narrow) {
    return std::ranges::any_of(b.all,
                               [&](const Scenario& wide) { return std::ranges::includes(narrow, wide); });
  });
}

Scenarios join(Scenarios a, const Scenarios& b) {
  for (const Scenario& scenario : b.all) {
    if (!leq({{scenario}}, a)) a.all.insert(scenario);
  }
  return a;
}

Scenarios meet(const Scenarios& a, const Scenarios& b) {
  Scenarios result;
  for (const Scenario& left : a.all) {
    for (const Scenario& right : b.all) {
      Scenario both = left;
      both.insert(right.begin(), right.end());
      if (std::ranges::includes(both, right)) result.all.insert(both);
    }
  }
  return result;
}

Scenarios widen(const Scenarios& a, const Scenarios& b) {
  if (leq(b, a)) return a;
  return b.all.size() <= 4 ? b : Scenarios::anything();
}

Scenarios project(const Scenarios& a, const std::vector<Variable>& kept) {
  return a.changed([&](Scenario& scenario) {
    std::erase_if(scenario,
                  [&](const auto& entry) { return !std::ranges::binary_search(kept, entry.first); });
  });
}

}  // namespace

int main() {
  stratify::engine::Program<Scenarios> program;
  const Variable door = program.add_variable();
  const Variable diary = program.add_variable();
  const stratify::engine::Point loop = program.add_point();

  const auto set = [](Variable variable, const std::string& text) {
    return [=](const Scenarios& before) { return before.changed([&](Scenario& s) { s[variable] = text; }); };
  };
  const auto append = [&](Scenario& s) {
    if (s.contains(diary) && s.contains(door)) {
      s[diary] += s[door];
    } else {
      s.erase(diary);
    }
  };
  program.add_edge({program.start, loop, {door, diary}, {}},
                   [&](const Scenarios& before) { return set(diary, "")(set(door, "shut")(before)); });
  program.add_edge({loop, loop, {door}, {}}, set(door, "open"));
  program.add_edge({loop, loop, {door}, {}}, set(door, "shut"));
  program.add_edge({loop, loop, {diary}, {diary, door}},
                   [&](const Scenarios& before) { return before.changed(append); });

  for (const std::string_view name : stratify::names<stratify::Scheme>) {
    const stratify::Scheme scheme = *stratify::from_name<stratify::Scheme>(name);
    const Scenarios doors =
        project(program.solve(Scenarios::anything(), {}, {.scheme = scheme})[loop], {door});
    std::cout << name << ": the door is";
    if (leq(Scenarios::anything(), doors)) {
      std::cout << " anything";
    } else {
      const char* separator = " ";
      for (const Scenario& scenario : doors.all)
        std::cout << std::exchange(separator, " or ") << scenario.at(door);
    }
    std::cout << '\n';
  }
}
