#pragma once

#include <utility>

#include "fixpoint/ascent.h"

namespace stratify::fixpoint {

/// u ∇ (u ⊔ F(u))
template <Domain D>
class Classic final : public Ascent<D> {
 public:
  explicit Classic(D entry) : current_(std::move(entry)) {}

  const D& value() const override { return current_; }
  void step(const D& image, const Widen<D>& widen) override {
    current_ = widen(current_, join(current_, image));
  }

 private:
  D current_;
};

template <Domain D>
std::unique_ptr<Ascent<D>> begin_classic(Node /*head*/, const D& entry) {
  return std::make_unique<Classic<D>>(entry);
}

}  // namespace stratify::fixpoint
