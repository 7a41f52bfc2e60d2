#pragma once

#include <functional>
#include <memory>

#include "domains/domain.h"
#include "fixpoint/order.h"

namespace stratify::fixpoint {

using domains::Domain;

/// The ∇ of a scheme's equation: the domain's widening, or what stands in for it at this step.
template <Domain D>
using Widen = std::function<D(const D& current, const D& next)>;

/// The ascending sequence at one loop head. Each scheme is one kind of it.
template <Domain D>
class Ascent {
 public:
  Ascent() = default;
  Ascent(const Ascent&) = delete;
  Ascent& operator=(const Ascent&) = delete;
  virtual ~Ascent() = default;

  /// The states from which the next pass round the loop starts.
  virtual const D& value() const = 0;
  /// The term of the sequence, which is stable once it includes the confined image.
  virtual const D& iterate() const { return value(); }
  /// What is left of the result of a pass, given what is known beforehand.
  virtual D confine(D image) const { return image; }
  /// Moves on, given a confined image that `iterate()` does not include.
  virtual void step(const D& image, const Widen<D>& widen) = 0;
};

/// Begins the sequence at a head with the states that enter its loop.
template <Domain D>
using Begin = std::function<std::unique_ptr<Ascent<D>>(Node head, const D& entry)>;

}  // namespace stratify::fixpoint
