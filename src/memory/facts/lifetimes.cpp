#include "memory/facts/lifetimes.h"

#include "memory/cycles.h"
#include "memory/expand/live_variables.h"

namespace stratify::memory {
namespace {

/// Adds to the labels of each procedure those of all that it calls.
void add_callees(std::vector<std::vector<Label>>& labels, const ir::Edges& calls,
                 const std::vector<ProcedureId>& order) {
  for (bool changed = true; std::exchange(changed, false);) {
    for (const ProcedureId procedure : order) {
      for (const ProcedureId callee : calls[procedure]) {
        if (includes(labels[procedure], labels[callee])) continue;
        labels[procedure] = set_union(labels[procedure], labels[callee]);
        changed = true;
      }
    }
  }
}

}  // namespace

/// Who may hold a pointer to one object, and when.
struct Lifetimes::Holders {
  std::size_t in_memory = 0;  ///< The number of contents that may point to it.
  std::size_t ends = 0;       ///< The number of steps that may end it.
  bool in_other_procedure = false;
  bool in_interface = false;   ///< A parameter or the result of the procedure that allocates it.
  bool at_allocation = false;  ///< A variable that is live where it is allocated.
  bool at_end = false;         ///< A variable that is live where it may end.
  bool is_allocated_again = false;
  bool is_named_by_pointer = false;
};

Lifetimes::Lifetimes(const Program& program, const PointsTo& points_to)
    : program_(program),
      points_to_(points_to),
      lives_(program.regions.size()),
      frees_(program.routines.size()),
      replaces_(program.routines.size()) {
  find_calls();
  std::vector<Holders> holders = find_holders();
  for (ProcedureId procedure = 0; procedure < program.routines.size(); ++procedure)
    scan_live_pointers(procedure, holders);
  find_races();
  for (Label label = first_region; label < lives_.size(); ++label) {
    const Region& region = program.regions[label];
    if (region.procedure != none) classify(label, holders[label]);
    if (region.object != nullptr && region.object->is_outside_string) lives_[label].is_unique = false;
  }
}

std::vector<Label> Lifetimes::ended_by(const Step& step) const {
  if (const auto* end = std::get_if<ir::EndScope>(&step)) return {end->object};
  if (const auto* invoke = std::get_if<ir::Invoke>(&step)) return frees_[invoke->callee];
  std::vector<Label> ended;
  if (const auto* release = std::get_if<ir::Free>(&step)) {
    for (const Target& target : points_to_.targets(release->pointer)) {
      if (program_.regions[target.label].is_heap()) ended.push_back(target.label);
    }
  }
  return ended;
}

std::vector<Label> Lifetimes::replaced_by(const Step& step) const {
  if (const auto* invoke = std::get_if<ir::Invoke>(&step)) return replaces_[invoke->callee];
  const auto* allocate = std::get_if<ir::Allocate>(&step);
  if (allocate == nullptr || program_.regions[allocate->object].older == none) return {};
  return {allocate->object};
}

void Lifetimes::find_calls() {
  ir::Edges calls(program_.routines.size());
  points_to_.for_each_step([&](ProcedureId procedure, BlockId, const Step& step) {
    if (const auto* invoke = std::get_if<ir::Invoke>(&step)) insert(calls[procedure], invoke->callee);
    if (const auto* release = std::get_if<ir::Free>(&step)) {
      frees_[procedure] = set_union(frees_[procedure], ended_by(step));
      frees_unknown_ = frees_unknown_ || points_to_.targets(release->pointer).has(unknown_label);
    }
    if (std::holds_alternative<ir::Allocate>(step))
      replaces_[procedure] = set_union(replaces_[procedure], replaced_by(step));
    has_rewind_ = has_rewind_ || std::holds_alternative<Rewind>(step);
  });
  const std::vector<ProcedureId> callees_first = search_from(calls, ir::NumericProgram::start).postorder;
  add_callees(frees_, calls, callees_first);
  add_callees(replaces_, calls, callees_first);
  std::vector<ProcedureId> asynchronous;
  for (const ProcedureId procedure : callees_first) {
    if (program_.routines[procedure].is_asynchronous) asynchronous.push_back(procedure);
  }
  is_concurrent_ = reachable_from(calls, asynchronous);
  is_reentrant_ = on_cycle(calls);
  for (const ProcedureId procedure : callees_first) {
    if (is_concurrent_[procedure]) is_reentrant_[procedure] = true;
  }
}

std::vector<Lifetimes::Holders> Lifetimes::find_holders() const {
  std::vector<Holders> holders(lives_.size());
  for (Label label = first_region; label < lives_.size(); ++label) {
    for (const PointsTo::Content& content : points_to_.object(label).contents) {
      for (const Target& target : content.targets) ++holders[target.label].in_memory;
    }
    // The loads of a call that was skipped are not among the contents.
    if (!program_.skipped_functions.empty() && points_to_.object(label).is_stored) ++holders[label].in_memory;
  }
  for (VarId variable = 0; variable < program_.variables.size(); ++variable) {
    const ProcedureId procedure = program_.variables[variable].procedure;
    const Routine& routine = program_.routines[procedure];
    for (const Target& target : points_to_.of_variable(variable)) {
      Holders& held = holders[target.label];
      if (program_.regions[target.label].procedure != procedure) {
        held.in_other_procedure = true;
      } else if (variable == routine.result || std::ranges::count(routine.parameters, variable) != 0) {
        held.in_interface = true;
      }
    }
  }
  return holders;
}

void Lifetimes::scan_live_pointers(ProcedureId procedure, std::vector<Holders>& holders) const {
  const Routine& routine = program_.routines[procedure];
  const std::vector<VarSet> live_in =
      live_variables(routine, [&](VarId variable) { return !points_to_.of_variable(variable).empty(); });
  const std::vector<bool> is_cyclic = on_cycle(ir::successors(routine.graph));
  for (BlockId block = 0; block < routine.graph.blocks.size(); ++block) {
    if (!points_to_.is_reachable(procedure, block)) continue;
    const std::vector<Step>& steps = routine.graph.blocks[block].statements;
    VarSet live = ir::live_after(routine.graph.blocks[block], live_in);
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      if (const std::vector<Label> ended = ended_by(*step); !ended.empty()) {
        for (const Label label : ended)
          holders[label].ends += std::holds_alternative<ir::Invoke>(*step) ? 0 : 1;
        for (const VarId variable : live) {
          for (const Target& target : points_to_.of_variable(variable)) {
            if (contains(ended, target.label)) holders[target.label].at_end = true;
          }
        }
      }
      if (const auto* rewind = std::get_if<Rewind>(&*step)) {
        // These come back from a point where their objects may have been about to end.
        for (const VarId variable : set_intersection(live, rewind->variables)) {
          for (const Target& target : points_to_.of_variable(variable)) holders[target.label].at_end = true;
        }
      }
      step_back(*step, live);
      if (const auto* allocate = std::get_if<ir::Allocate>(&*step)) {
        Holders& held = holders[allocate->object];
        held.is_allocated_again |= is_cyclic[block] || has_rewind_ || procedure != ir::NumericProgram::start;
        held.is_named_by_pointer |= allocate->target != none;
        held.at_allocation |= std::ranges::any_of(
            live, [&](VarId variable) { return points_to_.of_variable(variable).has(allocate->object); });
      }
    }
  }
}

void Lifetimes::find_races() {
  bool writes_exposed = false;
  points_to_.for_each_step([&](ProcedureId procedure, BlockId, const Step& step) {
    const auto* escape = std::get_if<Escape>(&step);
    if (!is_concurrent_[procedure] && (escape == nullptr || !escape->is_asynchronous)) return;
    if (escape != nullptr) {
      const Reach reach = points_to_.reach(*escape);
      for (const Label label : reach.written) lives_[label].is_raced = true;
      writes_exposed = writes_exposed || reach.writes_exposed;
    }
    const bool writes = std::holds_alternative<ir::Store>(step) || std::holds_alternative<ir::Copy>(step) ||
                        std::holds_alternative<ir::Fill>(step);
    for_each_expression(step, [&](const Expr& expr) {
      if (!expr.type().is_pointer()) return;
      for (const Target& target : points_to_.targets(expr)) {
        lives_[target.label].is_raced = true;
        writes_exposed = writes_exposed || (writes && target.label == unknown_label);
      }
    });
  });
  for (Label label = first_region; writes_exposed && label < lives_.size(); ++label) {
    if (points_to_.object(label).is_exposed) lives_[label].is_raced = true;
  }
}

void Lifetimes::classify(Label label, const Holders& held) {
  const Region& region = program_.regions[label];
  const bool is_exposed = points_to_.object(label).is_exposed;
  const bool outlives_activation = is_exposed || held.in_memory != 0 || held.in_interface;
  const bool is_confined = !outlives_activation && !held.in_other_procedure;
  // An automatic object that has a name ends before it is allocated again; one from `alloca` need not.
  const bool has_one_instance =
      (!region.is_heap() && (!held.is_named_by_pointer || !region.object->name.empty())) ||
      !held.is_allocated_again || (!outlives_activation && !held.at_allocation && !has_rewind_);
  Life& life = lives_[label];
  if (region.older != none || region.is_older) {
    life.is_unique = !region.is_older;
  } else if (is_confined && has_one_instance) {
    life.owner = region.procedure;
    life.is_raced = false;
  } else {
    life.is_unique = has_one_instance && !is_reentrant_[region.procedure] && !life.is_raced;
  }

  const bool is_freed_unseen = region.is_heap() && is_exposed && frees_unknown_;
  if (region.is_heap() && held.ends == 0 && !is_freed_unseen) return;
  // A jump out of a function skips the ends of its objects, and brings back pointers that were no longer
  // live.
  const bool is_skipped = has_rewind_ && (region.is_heap() || held.in_memory != 0);
  if (is_freed_unseen || is_skipped || life.is_raced ||
      program_.ledger->exceeds(effort::flag_updates, held.in_memory * held.ends)) {
    life.dangling = Dangling::untracked;
  } else if (held.at_end || held.in_memory != 0 || is_exposed) {
    life.dangling = Dangling::tracked;
  }
}

}  // namespace stratify::memory
