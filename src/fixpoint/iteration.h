#pragma once

#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "fixpoint/problem.h"

namespace stratify::fixpoint {

/// Bourdoncle's recursive strategy: each loop ascends until it is stable, then descends, before what follows
/// it is looked at.
template <Domain D>
class Iteration {
 public:
  Iteration(const Order& order, Problem<D>& problem, const Begin<D>& begin)
      : order_(order),
        problem_(problem),
        begin_(begin),
        before_(order.size(), problem.bottom()),
        after_(order.size(), problem.bottom()) {}

  std::vector<D> run() && {
    run_between(0, order_.nodes().size());
    return std::move(before_);
  }

 private:
  /// A loop that is solved anew at each entry keeps nothing of its outer loop's widened values, but the cost
  /// is exponential in the depth. In nests deeper than this, only the innermost loops are.
  static constexpr unsigned restarted_nest = 4;

  void run_between(std::uint32_t position, std::uint32_t end) {
    while (position < end) {
      const Node node = order_.nodes()[position];
      if (order_.is_head(node)) {
        solve_loop(node);
      } else {
        run_node(node, node == 0 ? problem_.initial() : arriving(node, false));
      }
      position = order_.end(node);
    }
  }

  void run_node(Node node, D value) {
    before_[node] = value;
    after_[node] = value.is_bottom() ? std::move(value) : problem_.transfer(node, std::move(value));
  }

  D arriving(Node node, bool by_back_edges) {
    std::optional<D> sum;
    for (const Node source : order_.predecessors()[node]) {
      const bool is_back = order_.position(source) >= order_.position(node);
      if (is_back != by_back_edges || after_[source].is_bottom()) continue;
      D brought = problem_.receive(source, node, after_[source]);
      sum = sum ? join(*std::move(sum), brought) : std::move(brought);
    }
    return sum ? *std::move(sum) : problem_.bottom();
  }

  D start_of(Node head, const D& entry) {
    if (order_.height(head) == 1 || order_.depth(head) + order_.height(head) <= restarted_nest) return entry;
    const auto [last, is_first] = entries_.try_emplace(head, entry);
    const D last_entry = std::exchange(last->second, entry);
    if (is_first || entry.is_bottom() || before_[head].is_bottom()) return entry;
    return problem_.resume(entry, last_entry, before_[head]);
  }

  void solve_loop(Node head) {
    const D entering = arriving(head, false);
    const auto ascent = begin_(head, start_of(head, problem_.gather(head, entering, problem_.bottom())));
    const auto pass = [&](const D& value) {
      run_node(head, value);
      run_between(order_.position(head) + 1, order_.end(head));
      return ascent->confine(problem_.gather(head, entering, arriving(head, true)));
    };
    unsigned step = 0;
    const Widen<D> widen = [&](const D& a, const D& b) { return problem_.extrapolate(head, step, a, b); };
    const auto ascend = [&] {
      for (;; ++step) {
        problem_.observe(head, false, step, ascent->iterate());
        D image = pass(ascent->value());
        if (leq(image, ascent->iterate())) return image;
        ascent->step(image, widen);
      }
    };

    D image = ascend();
    for (unsigned descent = 1; descent <= problem_.narrowing(); ++descent) {
      problem_.observe(head, true, descent, image);
      if (leq(before_[head], image)) return;
      D next = pass(image);
      if (!leq(next, image)) {
        // Inner loops were widened anew, and to more. The result is sound but no longer inductive, and a
        // certificate needs that.
        if (order_.height(head) > 1) ascend();
        return;
      }
      image = std::move(next);
    }
  }

  const Order& order_;
  Problem<D>& problem_;
  const Begin<D>& begin_;
  std::vector<D> before_;
  std::vector<D> after_;
  std::unordered_map<Node, D> entries_;
};

/// The states at the start of each node.
template <Domain D>
std::vector<D> solve(const Order& order, Problem<D>& problem, const Begin<D>& begin) {
  return Iteration<D>(order, problem, begin).run();
}

}  // namespace stratify::fixpoint
