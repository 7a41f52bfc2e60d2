#pragma once

#include <utility>

#include "fixpoint/ascent.h"

namespace stratify::fixpoint {

/// u ∇ (u ⊔ (F(u ∩ K) ∩ K)), with the result u ∩ K, where K is what the lower strata proved.
/// Terminates with any widening, since K never changes what is widened.
template <Domain D>
class Restricted final : public Ascent<D> {
 public:
  Restricted(const D& entry, D known)
      : known_(std::move(known)), current_(meet(entry, known_)), within_(current_) {}

  const D& value() const override { return within_; }
  const D& iterate() const override { return current_; }
  D confine(D image) const override { return meet(image, known_); }
  void step(const D& image, const Widen<D>& widen) override {
    current_ = widen(current_, join(current_, image));
    within_ = meet(current_, known_);
  }

 private:
  D known_;
  D current_;
  D within_;
};

}  // namespace stratify::fixpoint
