#pragma once

#include "fixpoint/schemes/tuple.h"

namespace stratify::fixpoint {

/// R_S = (P_S ∇ π_S(Q)) ∩ the R_S' of the strata S' below S. Information only flows upwards: reducing a lower
/// stratum by a higher one undoes its widening, and the sequence may then climb for ever.
template <Domain D>
class Widening2 final : public Tuple<D> {
 public:
  using Tuple<D>::Tuple;

 private:
  D reduce(D widened, std::size_t index) const override {
    for (std::size_t lower = 0; lower < index; ++lower) {
      if (this->stratum(lower).is_below(this->stratum(index))) widened = meet(widened, this->part(lower));
    }
    return widened;
  }
};

}  // namespace stratify::fixpoint
