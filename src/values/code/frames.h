#pragma once

#include <span>

#include "values/code/equalities.h"

namespace stratify::values {

/// Which variables of a function are live where, and the slot of each. Variables go by their rank.
class FrameLayout {
 public:
  /// `order` lists the blocks that can be reached. The variables of `kept` are live at the exit.
  FrameLayout(const ir::Graph<ir::Statement>& graph, std::span<const ir::BlockId> order,
              const std::map<Site, StatementEqualities>& equalities, const VarSet& parameters,
              const VarSet& kept, std::size_t variables, const std::function<VarId(VarId)>& rank);

  std::size_t slots() const { return slot_count_; }
  Slot slot_of(VarId rank) const { return slots_[rank]; }
  const VarSet& live_in(ir::BlockId block) const { return live_in_[block]; }
  const VarSet& live_after_call(const Site& site) const { return after_calls_.at(site); }

 private:
  std::vector<VarSet> live_in_;
  std::map<Site, VarSet> after_calls_;
  std::vector<Slot> slots_;
  std::size_t slot_count_ = 0;
};

}  // namespace stratify::values
