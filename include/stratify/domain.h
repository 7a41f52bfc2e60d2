#pragma once

#include <concepts>
#include <cstdint>
#include <vector>

namespace stratify {

/// All that the five schemes need: values that stand for sets of states. The functions are found by
/// argument-dependent lookup. `widen(a, b)` is only called with `a` included in `b`. `project` keeps what is
/// known about the given variables, which are sorted, and frees the others.
template <typename D>
concept Domain =
    std::copyable<D> && requires(const D& a, const D& b, const std::vector<std::uint32_t>& variables) {
      { a.is_bottom() } -> std::same_as<bool>;
      { leq(a, b) } -> std::same_as<bool>;
      { join(a, b) } -> std::same_as<D>;
      { meet(a, b) } -> std::same_as<D>;
      { widen(a, b) } -> std::same_as<D>;
      { project(a, variables) } -> std::same_as<D>;
    };

}  // namespace stratify
