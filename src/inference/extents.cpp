#include "inference/extents.h"

#include <fmt/format.h>

namespace stratify::inference {
namespace {

using Base = Extent::Base;

/// Products of three are tried only among this many terms.
constexpr std::size_t max_terms_of_triples = 8;
/// Fewer runs may agree by chance.
constexpr std::size_t least_evidence = 4;

struct Point {
  const std::vector<Number>* values;
  Number elements;
};

std::vector<Point> points_of(const Experiment& experiment, std::size_t region, std::int64_t Usage::* member) {
  const auto size = static_cast<std::int64_t>(experiment.inputs.regions[region].element->size);
  std::vector<Point> points;
  for (const Observation& seen : experiment.observations)
    if (const std::int64_t bytes = seen.run.regions[region].*member; bytes > 0)
      points.push_back({&seen.sample.values, (bytes + size - 1) / size});
  return points;
}

/// How well an extent suits the points, once its constant is the least that covers them.
struct Fit {
  Extent extent;
  std::size_t reached = 0;         ///< The points that need all of it.
  std::size_t reached_values = 0;  ///< Their distinct sizes.
};

Fit fit(Extent extent, const std::vector<Point>& points) {
  Number least = points.front().elements - extent.at(*points.front().values);
  for (const Point& point : points) least = std::max(least, point.elements - extent.at(*point.values));
  extent.constant = least;
  Fit result{extent};
  std::set<Number> sizes;
  for (const Point& point : points) {
    if (point.elements != extent.at(*point.values)) continue;
    ++result.reached;
    sizes.insert(point.elements);
  }
  result.reached_values = sizes.size();
  return result;
}

/// Simpler ones come first.
std::vector<Extent> candidates(const std::vector<std::size_t>& terms) {
  std::vector<Extent> plain;
  plain.reserve(terms.size());
  for (const std::size_t a : terms) plain.push_back({Base::single, {a}});
  for (const std::size_t a : terms) {
    for (const std::size_t b : terms) {
      if (a < b) plain.push_back({Base::sum, {a, b}});
      if (a <= b) plain.push_back({Base::product, {a, b}});
      if (a != b) plain.push_back({Base::difference, {a, b}});
      for (const std::size_t c : terms)
        if (a < b && b < c && terms.size() <= max_terms_of_triples)
          plain.push_back({Base::product_of_three, {a, b, c}});
    }
  }
  std::vector<Extent> all = plain;
  for (const int factor : {2, 3, 4, 5, 6, 7, 8, 12, 16, 32, 64})
    for (const Extent& extent : plain)
      if (extent.base == Base::single || factor <= 4) all.push_back({extent.base, extent.terms, factor});
  for (const int divisor : {2, 3, 4, 8, 16, 32, 64})
    for (const int factor : {1, divisor, 2, 3, 4})
      for (const int rounding : {0, divisor - 1})
        for (const std::size_t a : terms) all.push_back({Base::single, {a}, factor, divisor, rounding});
  return all;
}

/// A length usually follows its pointer, in a call as in a struct.
std::optional<std::size_t> following_term(const Inputs& inputs, const Region& region) {
  for (std::size_t index = 0; index < inputs.terms.size(); ++index) {
    const Term& term = inputs.terms[index];
    if (term.type.is_integer() && term.region == region.parent && !term.is_length &&
        (region.parent ? term.offset > region.offset : term.parameter == region.parameter + 1))
      return index;
  }
  return std::nullopt;
}

/// A term that the entry point compares before it touches the region, so that it never goes past it. Where
/// `exact` is larger, it asks for elements that are not used.
std::optional<Extent> guarding_extent(const Experiment& experiment, std::size_t region, const Extent& exact,
                                      const std::vector<std::size_t>& terms,
                                      const std::vector<Point>& points) {
  if (exact.is_one() || points.size() < least_evidence) return std::nullopt;
  for (const std::size_t term : terms) {
    const auto is_spared = [&](const Observation& seen) {
      return (seen.run.tested & only(term)) != 0 && exact.at(seen.sample.values) > seen.sample.values[term];
    };
    if (exact.base == Base::none &&
        term != following_term(experiment.inputs, experiment.inputs.regions[region]))
      continue;
    if (Extent guess{Base::single, {term}};
        fit(guess, points).extent.constant <= 0 &&
        std::cmp_greater_equal(std::ranges::count_if(experiment.observations, is_spared), least_evidence))
      return guess;
  }
  return std::nullopt;
}

}  // namespace

Number Extent::at(const std::vector<Number>& values) const {
  if (base == Base::none) return constant;
  Number value = values[terms[0]];
  for (std::size_t i = 1; i < terms.size(); ++i)
    value = base == Base::sum          ? value + values[terms[i]]
            : base == Base::difference ? value - values[terms[i]]
                                       : value * values[terms[i]];
  return factor * ((value + rounding) / divisor) + constant;
}

std::string Extent::last(const Inputs& inputs) const {
  if (base == Base::none) return to_text(constant - 1);
  std::string text = inputs.terms[terms[0]].name;
  for (std::size_t i = 1; i < terms.size(); ++i)
    text += (base == Base::sum          ? " + "
             : base == Base::difference ? " - "
                                        : " * ") +
            inputs.terms[terms[i]].name;
  if (rounding != 0) text = fmt::format("({} + {})", text, rounding);
  if (divisor != 1) text = fmt::format("{} / {}", text, divisor);
  const bool needs_brackets = divisor != 1 || base == Base::sum || base == Base::difference;
  if (factor != 1)
    text = needs_brackets ? fmt::format("{} * ({})", factor, text) : fmt::format("{} * {}", factor, text);
  return constant == 1 ? text
                       : fmt::format("{} {} {}", text, constant > 1 ? '+' : '-',
                                     constant > 1 ? constant - 1 : 1 - constant);
}

std::optional<Bound> bound_to_length(const Experiment& experiment, std::size_t region) {
  const Inputs& inputs = experiment.inputs;
  const std::optional<std::size_t> length = following_term(inputs, inputs.regions[region]);
  if (!length || (experiment.all(&Run::tested) & only(*length)) == 0) return std::nullopt;
  const std::vector<Point> points = points_of(experiment, region, &Usage::extent);
  const auto is_past = [&](const Point& point) { return point.elements > (*point.values)[*length]; };
  if (std::ranges::none_of(points, is_past)) return std::nullopt;
  for (std::size_t member = 0; member < inputs.terms.size(); ++member) {
    if (inputs.terms[member].member.empty() || inputs.terms[member].region == region || member == length)
      continue;
    const Bound bound{Bound::Kind::at_most, member, 0, length, -1};
    const auto is_explained = [&](const Point& point) {
      return !is_past(point) || point.elements <= (*point.values)[member];
    };
    const auto is_stopped = [&](const Point& point) {
      return point.elements == (*point.values)[*length] && point.elements > (*point.values)[member];
    };
    const auto is_reached = [&](const Point& point) {
      return is_past(point) && point.elements == (*point.values)[member];
    };
    if (2 * std::ranges::count_if(points, is_reached) > std::ranges::count_if(points, is_past) &&
        std::ranges::all_of(points, is_explained) &&
        std::cmp_greater_equal(std::ranges::count_if(points, is_stopped), least_evidence))
      return bound;
  }
  return std::nullopt;
}

std::optional<Extent> fit_extent(const Experiment& experiment, std::size_t region,
                                 std::int64_t Usage::* member, TermSet terms, bool allows_constant) {
  const Inputs& inputs = experiment.inputs;
  const std::vector<Point> points = points_of(experiment, region, member);
  if (points.empty()) return std::nullopt;
  std::vector<std::size_t> usable;
  for (std::size_t index = 0; index < inputs.terms.size(); ++index)
    if ((terms & only(index)) != 0 && inputs.terms[index].type.is_integer()) usable.push_back(index);

  const Fit constant = fit({}, points);
  const auto weakened = [&](const Extent& exact) {
    return guarding_extent(experiment, region, exact, usable, points).value_or(exact);
  };
  if (constant.reached == points.size()) return weakened(constant.extent);
  // Data may end a run early, so an extent need not always be reached. It must then be a natural one.
  std::optional<Fit> natural;
  for (const Extent& candidate : candidates(usable)) {
    const Fit each = fit(candidate, points);
    // With another constant, rounding down passes for rounding up.
    if (candidate.divisor > 1 && each.extent.constant != 0 && each.extent.constant != 1) continue;
    if (each.reached == points.size()) return weakened(each.extent);
    const bool is_natural = each.extent.constant == 0 ||
                            (each.extent.constant == 1 && inputs.terms[candidate.terms[0]].is_length);
    const bool is_usual = each.reached * 2 > points.size() && each.reached_values > 2;
    const std::size_t margin =
        natural && candidate.base == Base::single && candidate.factor == 1 && candidate.divisor == 1 ? 1 : 2;
    if ((is_natural || is_usual) && each.reached_values >= 2 &&
        (!natural || each.reached_values > margin * natural->reached_values))
      natural = each;
  }
  const std::optional<std::size_t> length = following_term(inputs, inputs.regions[region]);
  // Of two lengths that both limit the runs, only its place tells which is the region's.
  std::erase_if(usable, [&](std::size_t term) { return term != length; });
  if (natural) return weakened(natural->extent);
  if (!usable.empty())
    if (Extent guess{Base::single, usable}; fit(guess, points).extent.constant <= 0) return guess;
  return allows_constant ? std::optional(constant.extent) : std::nullopt;
}

}  // namespace stratify::inference
