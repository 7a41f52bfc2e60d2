#pragma once

#include "fixpoint/schemes/tuple.h"

namespace stratify::fixpoint {

/// P_S ∇ π_S(Q) for each stratum S, each on its own.
template <Domain D>
class Widening1 final : public Tuple<D> {
 public:
  using Tuple<D>::Tuple;

 private:
  D reduce(D widened, std::size_t /*index*/) const override { return widened; }
};

}  // namespace stratify::fixpoint
