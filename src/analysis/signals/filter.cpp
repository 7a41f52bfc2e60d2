#include "analysis/signals/filter.h"

namespace stratify::analysis::signals {
namespace {

constexpr std::size_t most_filter_steps = 400'000;
/// The response is followed until its tail is this share of the whole.
constexpr double negligible_tail = 1e-5;
constexpr double unit_error = 0x1p-52;

/// Bounds weighted sums of disturbances in plain doubles, and keeps what is needed to bound its own errors.
class Weigher {
 public:
  Span weigh(const std::vector<Filter::Disturbance>& choices, const std::vector<double>& weights) {
    Span result = Span::empty();
    for (const Filter::Disturbance& sources : choices) {
      Span sum;
      for (const auto& [values, column] : sources) {
        double gain = 0;
        double size = 0;
        for (const auto& [row, weight] : column) {
          gain += weights[row] * weight;
          size += std::abs(weights[row] * weight);
        }
        sum.low += gain * (gain < 0 ? values.high : values.low);
        sum.high += gain * (gain < 0 ? values.low : values.high);
        mass_ += (size + std::numeric_limits<double>::min()) * values.magnitude();
        operations_ += column.size() + 2;
      }
      result = join(result, sum);
    }
    return result;
  }

  /// A sum of `n` terms errs by at most `n` units times the sum of their magnitudes (Higham).
  double error(std::size_t longest_sum) const {
    return static_cast<double>(longest_sum) * unit_error * mass_;
  }
  std::size_t operations() const { return operations_; }

 private:
  double mass_ = 0;
  std::size_t operations_ = 0;
};

}  // namespace

// With v(0) the weights and v(k + 1) = v(k) * matrix - r(k), where r(k) is what rounding took, the sum at
// time t is v(n) * state(t - n), plus v(k) * push and r(k) * state(t - k - 1) for each k < n. Either n steps
// lead back to a start, or n is so large that the first term is negligible.
Span Filter::reach(std::vector<double> weights, Budget& budget) const {
  Weigher weigher;
  Span result = weigher.weigh(starts, weights);
  if (pushes.empty()) return result + Span::around_zero(weigher.error(weigher.operations()));
  Span pushed;
  double rounded = 0;
  std::size_t longest_sum = 0;
  std::vector<double> next(weights.size());
  for (std::size_t step = 1; step <= most_filter_steps; ++step) {
    const std::size_t before = weigher.operations();
    const Span push = weigher.weigh(pushes, weights);
    pushed = {pushed.low + push.low, pushed.high + push.high};
    std::ranges::fill(next, 0);
    for (const auto& [row, column, value] : matrix) {
      next[column] += weights[row] * value;
      rounded += (std::abs(weights[row] * value) + std::numeric_limits<double>::min()) * sizes[column];
    }
    weights.swap(next);
    double tail = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) tail += std::abs(weights[row]) * sizes[row];
    result = join(result, pushed + weigher.weigh(starts, weights));
    longest_sum = std::max(longest_sum, weigher.operations() - before);
    budget.spend(1 + (weigher.operations() - before + matrix.size()) / 12);
    if (!std::isfinite(tail + rounded + pushed.low + pushed.high)) break;
    if (tail > negligible_tail * result.magnitude() && tail > std::numeric_limits<float>::min()) continue;
    const double error =
        static_cast<double>(weights.size() + 2) * unit_error * rounded + weigher.error(step + longest_sum);
    return join(result, pushed + Span::around_zero(2 * tail)) + Span::around_zero(2 * error);
  }
  return Span::all();
}

}  // namespace stratify::analysis::signals
