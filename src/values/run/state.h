#pragma once

#include "values/code/code.h"
#include "values/linear/facts.h"
#include "values/store/memory.h"
#include "values/store/names.h"

namespace stratify::values {

class Round;

/// What has become of heap objects since a call began. The caller needs that to correct its own pointers.
class Fates {
 public:
  struct Fate {
    ObjectId object;
    bool may_stay = false;
    bool may_end = false;
    ObjectId heir = ir::none;  ///< The summary that it may have become part of.

    friend bool operator==(const Fate&, const Fate&) = default;
  };

  bool empty() const { return !list_; }
  std::span<const Fate> list() const {
    return list_ ? std::span<const Fate>(list_->fates) : std::span<const Fate>();
  }

  /// Adds what happened next.
  void append(const Fate& fate);
  void append(const Fates& later);
  /// Becomes the join. True if it grew.
  bool absorb(const Fates& other);
  /// What a pointer from before has become; nothing if it is unchanged.
  std::optional<Value> applied_to(const Value& pointer, const Names& names) const;

 private:
  struct List : Counted<List> {
    std::vector<Fate> fates;  ///< By object.
  };

  const Fate* find(ObjectId object) const;

  Shared<List> list_;
};

/// Some executions at one point of one call.
struct State {
  std::vector<Value> slots;
  Memory memory;
  Fates fates;
  Facts facts;
  /// By slot, modulo 64: the facts were already asked for its range. This only saves work.
  std::uint64_t tight_slots = 0;

  /// Becomes the join, over the slots that are live. True if it grew.
  bool absorb(const State& other, const Uses& uses, Round& round, const Widening* widening = nullptr);
  bool includes(const State& other, const Uses& uses, Round& round) const;
};

/// The executions at one point, in groups that are kept apart.
using States = boost::container::small_vector<State, 1>;

}  // namespace stratify::values
