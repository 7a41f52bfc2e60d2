#include "strata/slice.h"

#include <deque>
#include <span>
#include <unordered_map>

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
      part.statements[index].is_kept = true;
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
  struct Statement {
    bool is_kept = false;
    std::optional<VarSet> reads;  ///< Once asked for.
  };
  struct Part {
    ir::BlockId block;
    std::vector<Statement> statements;
    VarSet live;
    bool is_queued = false;
  };

  const VarSet& reads_of(Part& part, std::size_t at) {
    std::optional<VarSet>& reads = part.statements[at].reads;
    if (!reads) {
      found_.clear();
      ir::collect_reads(code_.blocks[part.block].statements[at], found_);
      normalize(found_);
      reads = found_;
    }
    return *reads;
  }

  std::size_t include(ir::BlockId block) {
    const auto [place, is_new] = index_.try_emplace(block, parts_.size());
    if (is_new) parts_.push_back({block, std::vector<Statement>(code_.blocks[block].statements.size()), {}});
    return place->second;
  }

  void enqueue(std::size_t part) {
    if (!std::exchange(parts_[part].is_queued, true)) queue_.push_back(part);
  }

  void need(VarSet& live, const VarSet& variables) {
    for (const VarId variable : variables) {
      if (!contains(followed_, variable)) {
        if (!selection_.follows(variable)) continue;
        insert(followed_, variable);
        has_grown_ = true;
      }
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
    VarSet& live = live_;
    live.clear();
    for (const ir::BlockId successor : block.successors) {
      if (const auto found = index_.find(successor); found != index_.end())
        live.insert(live.end(), parts_[found->second].live.begin(), parts_[found->second].live.end());
    }
    if (block.successors.size() > 1) normalize(live);
    for (std::size_t at = block.statements.size(); at-- > 0;) {
      const ir::Instruction& instruction = block.statements[at];
      if (!part.statements[at].is_kept) {
        if (!should_keep(part, at, live)) continue;
        part.statements[at].is_kept = has_grown_ = true;
      }
      if (const auto* assign = std::get_if<ir::Assign>(&instruction)) erase(live, assign->target);
      need(live, reads_of(part, at));
    }
    const bool has_changed = !includes(part.live, live);
    if (has_changed) unite(part.live, live);
    for (const ir::BlockId predecessor : predecessors_[part.block]) {
      const std::size_t room = part.live.empty() ? selection_.least_blocks : selection_.most_blocks;
      if (index_.contains(predecessor) ? has_changed : parts_.size() < room) enqueue(include(predecessor));
    }
  }

  Slice build() const {
    constexpr ir::BlockId first = 2;
    Slice result{{}, {ir::none, ir::none}, {{}, {}}, {}};
    result.code.blocks.reserve(first + parts_.size());
    const auto is_followed = [&](VarId variable) { return contains(followed_, variable); };
    const Outside outside = [&](const ir::Expr& read) {
      return is_followed(read.id()) ? std::nullopt : std::optional(selection_.stand_in(read));
    };
    for (const Part& part : parts_) {
      const ir::BlockId id = result.code.add_block();
      const auto& source = code_.blocks[part.block];
      auto& block = result.code.blocks[id];
      block.statements.reserve(std::ranges::count_if(part.statements, &Statement::is_kept));
      for (std::size_t at = 0; at < source.statements.size(); ++at) {
        const auto& [is_kept, reads] = part.statements[at];
        if (!is_kept) continue;
        const ir::Instruction& instruction = source.statements[at];
        block.statements.push_back(
            std::ranges::all_of(*reads, is_followed) ? instruction : restrict_reads(instruction, outside));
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
      const auto before = std::span(parts_[part].statements).first(index);
      result.checks.push_back(
          {static_cast<ir::BlockId>(first + part),
           static_cast<std::uint32_t>(std::ranges::count_if(before, &Statement::is_kept))});
    }
    return result;
  }

  const Code& code_;
  const ir::Edges& predecessors_;
  const Criterion& criterion_;
  Selection& selection_;
  std::deque<Part> parts_;
  std::unordered_map<ir::BlockId, std::size_t> index_;
  VarSet followed_;
  std::deque<std::size_t> queue_;

  bool has_grown_ = false;
  // Reused, to spare allocations.
  VarSet found_;
  VarSet live_;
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
