#include "analysis/strategy/selection.h"

#include <unordered_set>

namespace stratify::analysis {
namespace {

using fixpoint::Order;

class WholeSelection final : public strata::Selection {
 public:
  explicit WholeSelection(const Subject& subject) : subject_(subject) { least_blocks = SIZE_MAX; }

  bool follows(VarId /*variable*/) override { return true; }
  bool keeps_guard(ir::BlockId /*block*/, const ir::Instruction& guard, const VarSet& /*reads*/,
                   const VarSet& /*live*/) override {
    // That nothing overflows only restates the types.
    const auto* check = std::get_if<ir::Check>(&guard);
    return check == nullptr || subject_.kind(check->id) != CheckKind::overflow;
  }

 private:
  const Subject& subject_;
};

class LocalSelection final : public strata::Selection {
 public:
  LocalSelection(const Subject& subject, const Settings& settings, const ScalarCode& code, const Job& job,
                 Reach reach)
      : subject_(subject),
        code_(code),
        order_(subject.orders[job.procedure]),
        is_wide_(reach != Reach::near),
        most_variables_(reach == Reach::wide ? settings.slice_variables
                        : is_wide_           ? 32
                                             : 20) {
    most_blocks = reach == Reach::local ? 32 : is_wide_ ? settings.slice_blocks : 400;
    least_blocks = is_wide_ ? std::min<std::size_t>(most_blocks, 80) : 0;
    for (const auto& [head, variables] : job.observed) note_effect(head);
  }

  bool follows(VarId variable) override {
    if (followed_.size() < most_variables_) insert(followed_, variable);
    const bool is_followed = contains(followed_, variable);
    has_dropped_variable_ = has_dropped_variable_ || !is_followed;
    return is_followed;
  }

  bool has_dropped_variable() const { return has_dropped_variable_; }

  ir::Expr stand_in(const ir::Expr& read) const override {
    const auto found = code_.values_read.find(read.id());
    return found == code_.values_read.end() ? ir::Expr::any(read.type()) : one_of(found->second, read.type());
  }

  void note_effect(ir::BlockId block) override {
    ir::BlockId head = order_.innermost_loop(block);
    while (head != Order::none && relevant_loops_.insert(head).second) head = order_.parent(head);
  }

  bool keeps_guard(ir::BlockId block, const ir::Instruction& guard, const VarSet& reads,
                   const VarSet& live) override {
    if (reads.empty()) return false;
    if (includes(live, reads)) return true;
    const auto* check = std::get_if<ir::Check>(&guard);
    if (check != nullptr && subject_.kind(check->id) != CheckKind::assertion) return false;

    // An arm counts where its branch is: the exit of a loop is of no interest unless the loop is.
    const std::vector<ir::BlockId>& before = code_.predecessors[block];
    const ir::BlockId branch = before.size() == 1 && is_first(block, guard) ? before.front() : block;
    const ir::BlockId loop = order_.innermost_loop(branch);
    if (loop != Order::none && !relevant_loops_.contains(loop)) return false;
    if (overlap(reads, is_wide_ ? followed_ : live)) return true;
    return is_wide_ && set_union(followed_, reads).size() <= most_variables_ / 2;
  }

 private:
  bool is_first(ir::BlockId block, const ir::Instruction& instruction) const {
    return &code_.code.blocks[block].statements.front() == &instruction;
  }

  const Subject& subject_;
  const ScalarCode& code_;
  const Order& order_;
  bool is_wide_;
  std::size_t most_variables_;
  VarSet followed_;
  bool has_dropped_variable_ = false;
  std::unordered_set<ir::BlockId> relevant_loops_;
};

}  // namespace

strata::Slice slice_for(const Subject& subject, const Settings& settings, const ScalarCode& code,
                        const Job& job, Reach reach, std::vector<const effort::Budget*>& exceeded) {
  strata::Criterion criterion{{}, job.observed};
  for (const SiteId site : job.goals) criterion.checks.push_back(code.places.at(site));
  if (job.probe != nullptr) criterion.checks = job.probe->places;
  if (reach == Reach::whole) {
    WholeSelection selection(subject);
    return strata::slice(code.code, code.predecessors, criterion, selection);
  }
  LocalSelection selection(subject, settings, code, job, reach);
  strata::Slice slice = strata::slice(code.code, code.predecessors, criterion, selection);
  // What a narrower slice leaves open goes on to a wide one.
  if (reach != Reach::wide) return slice;
  if (selection.has_dropped_variable()) exceeded.push_back(&effort::slice_variables);
  if (slice.origin.size() > selection.most_blocks) exceeded.push_back(&effort::slice_blocks);
  return slice;
}

}  // namespace stratify::analysis
