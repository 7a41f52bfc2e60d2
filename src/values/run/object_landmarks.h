#pragma once

#include <deque>
#include <map>

#include "values/domain/widening.h"

namespace stratify::values {

/// The landmarks of each object that threads share. Each step to a wrong one would cost a pass over the whole
/// program, so an object gets only the comparisons that are made shortly after it is accessed, or shortly
/// before it is stored. All this is a hint.
class ObjectLandmarks {
 public:
  void note_access(ObjectId family);
  void note_store(ObjectId family);
  /// A value in `seen` was compared with `limit`.
  void note_comparison(const Ints& seen, const Ints& limit);
  Landmarks of(ObjectId family) const;

 private:
  /// The bounds of what was seen, and the limit.
  using Mark = std::array<Wide, 3>;
  struct Access {
    ObjectId family;
    std::uint64_t time;
  };

  std::map<ObjectId, std::set<Mark>> known_;
  std::uint64_t clock_ = 0;  ///< Counts accesses and comparisons.
  std::deque<Access> accesses_;
  std::deque<Mark> marks_;  ///< The latest.
};

}  // namespace stratify::values
