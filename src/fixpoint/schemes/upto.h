#pragma once

#include <utility>

#include "fixpoint/ascent.h"

namespace stratify::fixpoint {

/// (u ∇ (u ⊔ (F(u) ∩ K))) ∩ K, where K is what the lower strata proved.
/// Terminates only if the widening meets the "up to" condition, as both of those on polyhedra do.
template <Domain D>
class UpTo final : public Ascent<D> {
 public:
  UpTo(const D& entry, D known) : known_(std::move(known)), current_(meet(entry, known_)) {}

  const D& value() const override { return current_; }
  D confine(D image) const override { return meet(image, known_); }
  void step(const D& image, const Widen<D>& widen) override {
    current_ = meet(widen(current_, join(current_, image)), known_);
  }

 private:
  D known_;
  D current_;
};

}  // namespace stratify::fixpoint
