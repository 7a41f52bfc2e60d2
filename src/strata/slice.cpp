#include "strata/slice.h"

#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "ir/flow.h"

namespace stratify::strata {
namespace {

/// Works backwards from the criterion, nearest blocks first, since a selection may run out of room.
class Slicer {
 public:
  Slicer(const Code& code, const ir::Edges& predecessors, const Criterion& criterion, Selection& selection)
      : code_(code), predecessors_(predecessors), criterion_(criterion), selection_(selection) {}

  Slice run() {
    for (const auto& [block, variables] : criterion_.observed) need(parts_[include(block)].live, variables);
    for (const auto [block, index] : criterion_.checks) {
      Part& part = parts_[include(block)];
      part.kept[index] = true;
      selection_.note_effect(block);
      VarSet first_served;
      need(first_served, reads_of(part, index));
    }
    // Each kept instruction may change the selection's mind about a guard that it has seen.
    do {
      has_grown_ = false;
      for (std::size_t part = 0; part < parts_.size(); ++part) enqueue(part);
      while (!queue_.empty()) {
        const std::size_t part = queue_.front();
        queue_.pop_front();
        visit(part);
      }
    } while (has_grown_);
    return build();
  }

 private:
  struct Part {
    ir::BlockId block;
    std::vector<bool> kept;
    std::vector<std::optional<VarSet>> reads;  ///< Of each instruction, once asked for.
    VarSet live;
    bool is_queued = false;
  };

  const VarSet& reads_of(Part& part, std::size_t at) const {
    std::optional<VarSet>& reads = part.reads[at];
    if (!reads) {
      ir::collect_reads(code_.blocks[part.block].statements[at], reads.emplace());
      normalize(*reads);
    }
    return *reads;
  }

  std::size_t include(ir::BlockId block) {
    const auto [place, is_new] = index_.try_emplace(block, parts_.size());
    const std::size_t count = code_.blocks[block].statements.size();
    if (is_new)
      parts_.push_back({block, std::vector<bool>(count), std::vector<std::optional<VarSet>>(count), {}});
    return place->second;
  }

  void enqueue(std::size_t part) {
    if (!std::exchange(parts_[part].is_queued, true)) queue_.push_back(part);
  }

  void need(VarSet& live, const VarSet& variables) {
    for (const VarId variable : variables) {
      if (!followed_.contains(variable) && !selection_.follows(variable)) continue;
      if (followed_.insert(variable).second) has_grown_ = true;
      insert(live, variable);
    }
  }

  bool should_keep(Part& part, std::size_t at, const VarSet& live) {
    const ir::BlockId block = part.block;
    const ir::Instruction& instruction = code_.blocks[block].statements[at];
    if (const auto* assign = std::get_if<ir::Assign>(&instruction)) {
      if (!contains(live, assign->target)) return false;
      selection_.note_effect(block);
      return true;
    }
    const auto* check = std::get_if<ir::Check>(&instruction);
    if (check != nullptr && !check->stops) return false;
    return selection_.keeps_guard(block, instruction, reads_of(part, at), live);
  }

  void visit(std::size_t index) {
    Part& part = parts_[index];
    part.is_queued = false;
    const auto& block = code_.blocks[part.block];
    VarSet live;
    for (const ir::BlockId successor : block.successors) {
      if (const auto found = index_.find(successor); found != index_.end())
        live = set_union(live, parts_[found->second].live);
    }
    for (std::size_t at = block.statements.size(); at-- > 0;) {
      const ir::Instruction& instruction = block.statements[at];
      if (!part.kept[at]) {
        if (!should_keep(part, at, live)) continue;
        part.kept[at] = has_grown_ = true;
      }
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) erase(live, assign->target);
      need(live, reads_of(part, at));
    }
    const bool has_changed = !includes(part.live, live);
    if (has_changed) part.live = set_union(part.live, live);
    for (const ir::BlockId predecessor : predecessors_[part.block]) {
      const std::size_t room = part.live.empty() ? selection_.least_blocks : selection_.most_blocks;
      if (index_.contains(predecessor) ? has_changed : parts_.size() < room) enqueue(include(predecessor));
    }
  }

  Slice build() const {
    constexpr ir::BlockId first = 2;
    Slice result{{}, {ir::none, ir::none}, {{}, {}}, {}};
    const Outside outside = [&](const ir::Expr& read) {
      return followed_.contains(read.id()) ? std::nullopt : std::optional(selection_.stand_in(read));
    };
    for (const Part& part : parts_) {
      const ir::BlockId id = result.code.add_block();
      const auto& source = code_.blocks[part.block];
      auto& block = result.code.blocks[id];
      for (std::size_t at = 0; at < source.statements.size(); ++at) {
        if (part.kept[at]) block.statements.push_back(restrict_reads(source.statements[at], outside));
      }
      for (const ir::BlockId successor : source.successors) {
        if (const auto found = index_.find(successor); found != index_.end())
          block.successors.push_back(first + found->second);
      }
      const auto is_left_out = [&](ir::BlockId predecessor) { return !index_.contains(predecessor); };
      if (part.block == Code::entry || std::ranges::any_of(predecessors_[part.block], is_left_out))
        result.code.blocks[Code::entry].successors.push_back(id);
      result.origin.push_back(part.block);
      result.live.push_back(part.live);
    }
    // Going in at the earliest block first makes the heads of the slice's loops those of the code's.
    std::ranges::reverse(result.code.blocks[Code::entry].successors);
    for (const auto [block, index] : criterion_.checks) {
      const std::size_t part = index_.at(block);
      const auto kept = parts_[part].kept.begin();
      result.checks.push_back({static_cast<ir::BlockId>(first + part),
                               static_cast<std::uint32_t>(std::count(kept, kept + index, true))});
    }
    return result;
  }

  const Code& code_;
  const ir::Edges& predecessors_;
  const Criterion& criterion_;
  Selection& selection_;
  std::deque<Part> parts_;
  std::unordered_map<ir::BlockId, std::size_t> index_;
  std::unordered_set<VarId> followed_;
  std::deque<std::size_t> queue_;

  bool has_grown_ = false;
};

class StratumSelection final : public Selection {
 public:
  explicit StratumSelection(const VarSet& stratum) : stratum_(stratum) {}

  bool follows(VarId variable) override { return contains(stratum_, variable); }
  bool keeps_guard(ir::BlockId /*block*/, const ir::Instruction& /*guard*/, const VarSet& reads,
                   const VarSet& /*live*/) override {
    return reads.empty() || std::ranges::any_of(reads, [&](VarId variable) { return follows(variable); });
  }

 private:
  const VarSet& stratum_;
};

}  // namespace

Slice slice(const Code& code, const ir::Edges& predecessors, const Criterion& criterion,
            Selection& selection) {
  return Slicer(code, predecessors, criterion, selection).run();
}

Slice restrict_to(const Code& code, const ir::Edges& predecessors, const Criterion& criterion,
                  const VarSet& stratum) {
  StratumSelection selection(stratum);
  return slice(code, predecessors, criterion, selection);
}

}  // namespace stratify::strata
