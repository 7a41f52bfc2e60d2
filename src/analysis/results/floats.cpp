#include "analysis/results/floats.h"

#include <fmt/format.h>

#include <cmath>

namespace stratify::analysis {
namespace {

/// A C constant of four digits that is no less than the bound, whether it is read as a double or as a real.
std::string constant_above(double bound) {
  constexpr double smallest_shown = 1e-6;
  constexpr double largest_plain = 1e9;
  if (bound == std::trunc(bound) && std::abs(bound) < largest_plain)
    return fmt::format("{}", std::llround(bound));
  if (std::abs(bound) < smallest_shown) return bound < 0 ? "0" : "1e-06";
  // A binary fraction of a few digits is exact in decimal too.
  if (std::abs(bound) < largest_plain && bound * 16 == std::trunc(bound * 16))
    return fmt::format("{}", bound);
  const double unit = std::pow(10, std::floor(std::log10(std::abs(bound))) - 3);
  const double above = std::floor(bound / unit + 1 + 1e-6) * unit;
  return std::abs(above) >= 1e4 && std::abs(above) < largest_plain ? fmt::format("{}", std::llround(above))
                                                                   : fmt::format("{:.5g}", above);
}

std::string constant_below(double bound) {
  const std::string opposite = constant_above(-bound);
  if (opposite == "0") return "0";
  return opposite.front() == '-' ? opposite.substr(1) : "-" + opposite;
}

Real values_at(const Subject& subject, const Knowledge& knowledge, const LoopView::Instance& instance,
               const std::string& text) {
  const auto& [procedure, loop] = instance;
  const auto found = std::ranges::find(loop->observables, text, &ir::Observable::text);
  if (found == loop->observables.end()) return {};
  const ir::Variable& variable = subject.program.variables[found->variable];
  if (!variable.type.is_ieee() || variable.is_table) return {};
  Value values = knowledge.boxes[procedure].at_start[loop->head].get(found->variable, variable.type);
  if (const auto head = knowledge.signals.heads.find({procedure, loop->head});
      head != knowledge.signals.heads.end())
    values = meet(values, head->second.get(found->variable, variable.type));
  return values.real();
}

}  // namespace

void describe_floats(const Subject& subject, const Knowledge& knowledge,
                     const std::vector<LoopView::Instance>& instances, LoopResult& loop) {
  constexpr double largest_shown = 1e30;
  if (loop.invariant == Invariant{"0"}) return;
  for (const auto& [variable, text, source] : instances.front().loop->observables) {
    if (!subject.program.variables[variable].type.is_ieee()) continue;
    Real values = Real::empty();
    for (const LoopView::Instance& instance : instances)
      values = join(values, values_at(subject, knowledge, instance, text));
    if (values.may_be_nan || !values.has_numbers() || std::max(-values.low, values.high) > largest_shown)
      continue;
    loop.operands.push_back({text, false});
    const std::string low = constant_below(values.low);
    const std::string high = constant_above(values.high);
    if (low == high) {
      loop.invariant.push_back(fmt::format("{} == {}", text, low));
    } else {
      loop.invariant.insert(loop.invariant.end(),
                            {fmt::format("{} <= {}", low, text), fmt::format("{} <= {}", text, high)});
    }
  }
}

}  // namespace stratify::analysis
