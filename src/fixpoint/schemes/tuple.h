#pragma once

#include <utility>
#include <vector>

#include "fixpoint/ascent.h"
#include "strata/strata.h"

namespace stratify::fixpoint {

/// What both stratified widenings keep at a loop head: one value P_S for each stratum S, standing for their
/// meet.
template <Domain D>
class Tuple : public Ascent<D> {
 public:
  /// Each stratum comes after those it includes, and the last holds all variables.
  Tuple(const D& entry, std::vector<const strata::Stratum*> strata)
      : strata_(std::move(strata)), meet_(entry) {
    for (std::size_t index = 0; index < strata_.size(); ++index) parts_.push_back(projection(entry, index));
  }

  const D& value() const final { return meet_; }
  void step(const D& image, const Widen<D>& widen) final {
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      const D& part = parts_[index];
      parts_[index] = reduce(widen(part, join(part, projection(image, index))), index);
    }
    meet_ = parts_.back();
    for (std::size_t index = 0; index + 1 < parts_.size(); ++index) meet_ = meet(meet_, parts_[index]);
  }

 protected:
  /// The new value of a stratum, given the widened one. Those before it have theirs already.
  virtual D reduce(D widened, std::size_t index) const = 0;

  const D& part(std::size_t index) const { return parts_[index]; }
  const strata::Stratum& stratum(std::size_t index) const { return *strata_[index]; }

 private:
  D projection(const D& whole, std::size_t index) const {
    return index + 1 == strata_.size() ? whole : project(whole, stratum(index).variables);
  }

  std::vector<const strata::Stratum*> strata_;
  std::vector<D> parts_;
  D meet_;
};

}  // namespace stratify::fixpoint
