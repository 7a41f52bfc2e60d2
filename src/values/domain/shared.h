#pragma once

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>

namespace stratify::values {

/// States share their parts, which are copied when they are about to change.
template <typename Part>
using Counted = boost::intrusive_ref_counter<Part, boost::thread_unsafe_counter>;
template <typename Part>
using Shared = boost::intrusive_ptr<Part>;

/// The part, for this holder alone to change.
template <typename Part>
Part& edit(Shared<Part>& part) {
  if (!part) {
    part = new Part();
  } else if (part->use_count() > 1) {
    part = new Part(*part);
  }
  return *part;
}

}  // namespace stratify::values
