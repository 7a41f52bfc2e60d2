#pragma once

#include <deque>
#include <unordered_map>

#include "values/code/code.h"
#include "values/domain/widening.h"

namespace stratify::values {

/// The landmarks of each object, in a program with threads. There each step to a wrong one costs a pass over
/// the whole program, or over its endless loop. So an object gets only the comparisons that are made shortly
/// after it is accessed, or shortly before it is stored. All this is a hint.
class ObjectLandmarks {
 public:
  void note_access(ObjectId family);
  /// Of a value that is not exact.
  void note_store(ObjectId family);
  /// Whether an operand has had so few values that it may be a bound, and not another index.
  bool is_steady(const Node& operand, const Ints& limit);
  /// A value in `seen` was compared with `limit`.
  void note_comparison(const Ints& seen, const Ints& limit);

  const std::map<ObjectId, Landmarks>& by_family() const { return landmarks_; }

 private:
  struct Mark {
    Ints seen;
    Wide limit;
    std::uint64_t time;
  };
  struct Access {
    ObjectId family;
    std::uint64_t time;
  };

  void tick();

  std::map<ObjectId, Landmarks> landmarks_;
  std::vector<std::uint64_t> stored_at_;  ///< By family; zero if never.
  std::unordered_map<const Node*, std::vector<Ints>> limits_;
  std::uint64_t clock_ = 1;  ///< Counts accesses and comparisons.
  std::vector<Access> accesses_;
  std::deque<Mark> marks_;
};

}  // namespace stratify::values
