#include "refute/run/inputs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace stratify::refute {
namespace {

Value draw_real(const Atlas& atlas, std::uint64_t dice) {
  constexpr auto edges =
      std::to_array({0.0, 1.0, 0.5, 100.0, 1e5, 1e10, 1e20, 3e38, 1e-30, 1e300,
                     std::numeric_limits<double>::infinity(), std::numeric_limits<double>::quiet_NaN()});
  const double sign = dice % 4 == 0 ? -1 : 1;
  dice /= 4;
  if (dice % 2 == 0 && !atlas.reals.empty())
    return Value::of_real(atlas.reals[dice / 2 % atlas.reals.size()]);
  return Value::of_real(sign * edges[dice / 2 % edges.size()]);
}

/// Mistakes are made at the ends of ranges, and next to the numbers that the program itself uses.
Value draw_integer(const Atlas& atlas, const Domain& domain, std::uint64_t dice) {
  const std::uint64_t rest = dice >> 8;
  const Integer nudge = static_cast<int>(dice >> 4 & 3) % 3 - (dice >> 6 & 1);
  switch (dice % 8) {
    case 0:
      return Value::of(domain.high);
    case 1:
      return Value::of(dice & 8 ? domain.low : Integer(-1));
    case 2:
      return Value::of(1);
    case 3:
      return Value::of(rest % 10);
    case 4:
      return Value::of(domain.low + Integer(rest) % (domain.high - domain.low + 1));
    default:
      if (atlas.integers.empty()) return Value::of(Integer::power_of_two(rest % 32) + nudge);
      return Value::of(atlas.integers[rest % atlas.integers.size()] + (dice & 8 ? nudge : 0));
  }
}

}  // namespace

std::uint64_t scramble(std::uint64_t a, std::uint64_t b) {
  std::uint64_t x = a + (b + 1) * 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

Domain Domain::of(ir::Type type) {
  if (type.is_floating()) return {type};
  if (type.bits == 0) type = ir::Type::integer(64, true);
  const Interval range = type.range();
  return {type, *range.low, *range.high};
}

Domain Domain::between(const Integer& low, const Integer& high) {
  const bool is_signed = low < 0;
  return {
      ir::Type::integer(std::max({low.bit_width(), high.bit_width(), 2U}) + (is_signed ? 1 : 0), is_signed),
      low, high};
}

Value Domain::clamp(const Value& value) const {
  const bool is_real = value.kind == Value::Kind::real;
  if (!type.is_floating()) return Value::of(std::clamp(is_real ? Integer() : value.number, low, high));
  const double real = is_real ? value.real : value.number.to_double();
  return Value::of_real(type.bits == 32 ? static_cast<float>(real) : real);
}

SourceId Sources::at(const void* place, std::uint32_t role) {
  const auto [entry, is_new] = ids_.try_emplace({place, role}, ids_.size());
  if (is_new) boundaries_.emplace_back();
  return entry->second;
}

Value Inputs::read(const Atlas& atlas, const Plan& plan, SourceId source, std::span<const Value> boundaries,
                   const Domain& domain, const Value& usual) {
  if (counts.size() <= source) counts.resize(source + 1);
  const std::uint32_t turn = counts[source]++;
  const std::span<const Value> planned =
      source < plan.values.size() ? plan.values[source] : std::span<const Value>();
  // A source gives one value throughout, or a new one each time, or what is usual.
  const std::uint64_t mood = scramble(plan.seed, source);
  const bool is_drawn =
      plan.drawn ? plan.drawn == source : plan.seed != 0 && mood % 8 >= (usual.is_known() ? 5 : 1);
  Value value = usual.is_known() ? usual : Value::of(0);
  if (turn < planned.size()) {
    value = planned[turn];
  } else if (is_drawn) {
    const std::uint64_t dice = scramble(mood, mood & 8 ? 0 : turn);
    if (!boundaries.empty() && scramble(dice, 0) % 4 != 0) {
      value = boundaries[dice % boundaries.size()];
    } else {
      value = domain.type.is_floating() ? draw_real(atlas, dice) : draw_integer(atlas, domain, dice);
    }
  } else if (!planned.empty() && !usual.is_known()) {
    value = planned.back();
  }
  value = domain.clamp(value);
  values.push_back(value);
  domains.push_back(domain);
  sources.push_back(source);
  if (plan.has_terms) value.term = ir::Expr::variable(values.size() - 1, domain.type);
  return value;
}

Plan Inputs::plan_for(std::span<const Value> first, const Plan& rest) const {
  Plan plan{std::vector<std::vector<Value>>(counts.size()), rest.seed, rest.drawn, rest.has_terms};
  for (std::size_t index = 0; index < first.size(); ++index)
    plan.values[sources[index]].push_back(first[index]);
  return plan;
}

}  // namespace stratify::refute
