#pragma once

#include "strata/slice.h"

namespace stratify::analysis {

/// What a slice holds that a costlier technique could do better on.
struct Features {
  bool has_loop = false;
  bool has_product = false;  ///< Of two variables, or a quotient by one.
  /// A loop adds other variables to a variable, or a nest counts its rounds: a sum that may have a closed
  /// form.
  bool has_accumulator = false;
};

Features features_of(const strata::Slice& slice);

}  // namespace stratify::analysis
