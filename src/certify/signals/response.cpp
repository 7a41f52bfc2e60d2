#include "certify/signals/response.h"

#include <cmath>
#include <utility>

namespace stratify::certify::signals {
namespace {

constexpr unsigned max_response_steps = 1'000'000;
/// A response is followed until the rest is this share of the sum.
constexpr double negligible_share = 1e-6;
constexpr double negligible_size = 1e-40;

/// Tells a response that does not die away, as that of a counter or an oscillator, from a slow one.
class Fading {
 public:
  bool is_stuck(const std::vector<double>& row) {
    constexpr unsigned stretch = 4096;
    for (const double weight : row) peak_ = std::max(peak_, std::abs(weight));
    if (++steps_ % stretch != 0) return false;
    const double before = std::exchange(peak_before_, std::exchange(peak_, 0));
    return peak_before_ > 0.95 * before;
  }

 private:
  unsigned steps_ = 0;
  double peak_ = 0;
  double peak_before_ = infinity;
};

Enclosure dot(const std::vector<double>& row, const Recurrence::Column& column) {
  Enclosure sum;
  for (const auto& [index, entry] : column) sum = sum + Enclosure::point(row[index]) * entry;
  return sum;
}

Enclosure effect(const std::vector<double>& row, const std::vector<Recurrence::Disturbance>& alternatives,
                 Work& work) {
  Enclosure result = Enclosure::none();
  for (const Recurrence::Disturbance& disturbance : alternatives) {
    Enclosure sum;
    for (const auto& [size, column] : disturbance) sum = sum + dot(row, column) * size;
    work.spend(disturbance.size() / 2);
    result = hull(result, sum);
  }
  return result;
}

}  // namespace

// Goes back in time. After k steps, the sum is `row` times the vector k multiplications ago, plus a member of
// `since`; or the vector was set within those steps, and the sum lies in `result`. The row is kept in plain
// doubles, since enclosures would grow with each step; what that leaves out goes into `since`.
Enclosure Recurrence::weighted_sum(const std::vector<Enclosure>& weights, Work& work) const {
  std::vector<Enclosure> exact = weights;
  std::vector<double> row(weights.size());
  Enclosure since;
  Enclosure result = Enclosure::none();
  Enclosure at_first_sight;
  Fading fading;
  for (unsigned step = 0; step < max_response_steps; ++step) {
    Enclosure rest;
    for (std::size_t index = 0; index < row.size(); ++index) {
      if (!exact[index].is_finite()) return Enclosure::all();
      row[index] = exact[index].middle();
      since = since + (exact[index] - Enclosure::point(row[index])) * so_far[index];
      rest = rest + Enclosure::point(row[index]) * so_far[index];
    }
    if (step == 0) at_first_sight = since + rest;
    if (rest.magnitude() <= negligible_share * since.magnitude() + negligible_size)
      return hull(result, since + rest);
    result = hull(result, since + effect(row, starts, work));
    if (pushes.empty()) return result;
    if (hull(result, at_first_sight) == result || fading.is_stuck(row)) break;
    const Enclosure push = effect(row, pushes, work);
    bool is_conserved = push.is_zero();
    for (std::size_t index = 0; index < row.size(); ++index) {
      exact[index] = dot(row, matrix[index]);
      is_conserved = is_conserved && exact[index] == Enclosure::point(row[index]);
      work.spend(1 + matrix[index].size() / 2);
    }
    // No earlier step changed this sum, as none changes a running sum less its delay line.
    if (is_conserved) return result;
    since = since + push;
  }
  return Enclosure::all();
}

}  // namespace stratify::certify::signals
