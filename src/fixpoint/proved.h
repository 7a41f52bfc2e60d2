#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "fixpoint/ascent.h"
#include "strata/strata.h"

namespace stratify::fixpoint {

/// The values at some loop heads.
template <Domain D>
using HeadValues = std::vector<std::pair<Node, D>>;

/// What the strata that are solved have proved at each head.
template <Domain D>
class Proved {
 public:
  explicit Proved(std::span<const strata::Stratum> strata) : strata_(strata) {}

  void add(std::size_t stratum, HeadValues<D> values) {
    for (auto& [head, value] : values) {
      AtHead& results = heads_[head];
      results.strata.insert(std::ranges::upper_bound(results.strata, stratum), stratum);
      results.values.emplace(stratum, std::move(value));
    }
  }

  /// K: the meet of what the strata directly below have proved at a head, if any has.
  std::optional<D> below(std::size_t stratum, Node head) const {
    std::optional<D> known;
    const auto found = heads_.find(head);
    if (found == heads_.end()) return known;
    const auto& [solved, values] = found->second;
    for (const std::size_t lower : strata::greatest_below(strata_, strata_[stratum], solved))
      known = known ? meet(*known, values.at(lower)) : values.at(lower);
    return known;
  }

 private:
  struct AtHead {
    std::vector<std::size_t> strata;
    std::unordered_map<std::size_t, D> values;
  };

  std::span<const strata::Stratum> strata_;
  std::unordered_map<Node, AtHead> heads_;
};

}  // namespace stratify::fixpoint
