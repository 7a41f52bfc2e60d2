#include "analysis/relational/stratified_analysis.h"

#include <unordered_map>

#include "fixpoint/iteration.h"
#include "fixpoint/stratified.h"

namespace stratify::analysis {
namespace {

using strata::Stratum;

class StratifiedAnalysis {
 public:
  StratifiedAnalysis(const Environment& environment, ir::ProcedureId procedure, const strata::Slice& slice,
                     const Method& method)
      : environment_(environment),
        procedure_(procedure),
        slice_(slice),
        method_(method),
        order_(ir::successors(slice.code)) {}

  Solution run() && {
    strata_ = method_.scheme == Scheme::classic ? std::vector<Stratum>(1) : choose_strata();
    by_products_.resize(strata_.size());
    // A limited budget is one for all strata, and so keeps them on one thread. Such slices are small, and
    // many of them run at once.
    const fixpoint::Spread spread =
        environment_.budget.is_unlimited()
            ? fixpoint::Spread(std::bind_front(&Workers::for_each, &environment_.settings.workers))
            : fixpoint::one_by_one;
    fixpoint::run_scheme<Cases>(
        method_.scheme, strata_,
        [&](std::size_t index, const fixpoint::Begin<Cases>& begin) {
          return index + 1 == strata_.size() ? solve_whole(begin) : solve_lower(index, begin);
        },
        [&](ir::BlockId head, const Stratum& stratum) { return overlap(stratum.own, slice_.live[head]); },
        spread);
    for (auto& [lemmas, traces] : by_products_) {
      std::ranges::move(lemmas, std::back_inserter(solution_.lemmas));
      for (auto& [head, trace] : traces) std::ranges::move(trace, std::back_inserter(solution_.traces[head]));
    }
    return std::move(solution_);
  }

 private:
  /// What one stratum adds to the solution, kept apart so that strata can run at the same time.
  struct ByProducts {
    std::vector<std::pair<ir::BlockId, Cases>> lemmas;
    std::map<ir::BlockId, std::vector<TracedValue>> traces;
  };

  /// The heads of the loops that assign one of the variables and carry it round.
  std::vector<ir::BlockId> loops_changing(const VarSet& variables) const {
    std::vector<ir::BlockId> heads;
    for (const VarId variable : variables) {
      if (const auto found = loops_.find(variable); found != loops_.end())
        heads.insert(heads.end(), found->second.begin(), found->second.end());
    }
    normalize(heads);
    return heads;
  }

  /// A stratum only helps where its own variables are widened beside others.
  std::vector<Stratum> choose_strata() {
    for (const ir::BlockId block : order_.nodes()) {
      for (const ir::Instruction& instruction : slice_.code.blocks[block].statements) {
        const auto* assign = std::get_if<ir::Assign>(&instruction);
        if (assign == nullptr || environment_.subject.program.variables[assign->target].is_label) continue;
        for (ir::BlockId head = order_.innermost_loop(block); head != fixpoint::Order::none;
             head = order_.parent(head)) {
          if (contains(slice_.live[head], assign->target)) insert(loops_[assign->target], head);
        }
      }
    }
    if (loops_.empty()) return std::vector<Stratum>(1);
    const strata::DependencyGraph graph =
        strata::dependency_graph(slice_.code, environment_.settings.dependencies);
    std::vector<Stratum> all = strata::stratify(graph, [&](const VarSet& own) {
      return std::ranges::any_of(loops_changing(own), [&](ir::BlockId head) {
        return !method_.helps || method_.helps(slice_.origin[head]);
      });
    });
    // Variables that are only observed are in no assignment.
    for (const VarSet& live : slice_.live)
      all.back().variables.insert(all.back().variables.end(), live.begin(), live.end());
    normalize(all.back().variables);
    const auto is_idle = [&](const Stratum& stratum) {
      if (environment_.known && stratum.variables.size() == 1) return true;  // The boxes have done it.
      return std::ranges::all_of(loops_changing(stratum.own), [&](ir::BlockId head) {
        return includes(stratum.variables, slice_.live[head]);
      });
    };
    all.erase(std::remove_if(all.begin(), all.end() - 1, is_idle), all.end() - 1);
    return all;
  }

  SliceProblem::Observer observer(const VarSet& stratum, ByProducts& kept) const {
    if (!method_.is_traced) return nullptr;
    return [this, stratum, &kept](ir::BlockId head, bool is_descending, unsigned step, const Cases& value) {
      std::vector<TracedValue>& trace = kept.traces[head];
      // Of an inner loop, only the last visit is shown.
      if (step == 0) trace.clear();
      trace.push_back({method_.scheme, stratum, is_descending, step, value});
    };
  }

  bool is_cut_point(ir::BlockId origin) const {
    return origin != ir::none && environment_.subject.is_cut_point[procedure_][origin];
  }

  fixpoint::HeadValues<Cases> solve_lower(std::size_t index, const fixpoint::Begin<Cases>& begin) {
    const Stratum& stratum = strata_[index];
    Budget own = environment_.budget.unlimited_sibling();
    const Environment environment{environment_.subject, environment_.settings, environment_.precision,
                                  environment_.budget.is_unlimited() ? own : environment_.budget,
                                  environment_.known};
    strata::Criterion criterion;
    for (const ir::BlockId head : loops_changing(stratum.own))
      criterion.observed[head] = set_intersection(stratum.variables, slice_.live[head]);
    strata::Slice part =
        strata::restrict_to(slice_.code, order_.predecessors(), criterion, stratum.variables);
    environment.budget.spend(40 * part.origin.size());
    const std::vector<ir::BlockId> in_whole = part.origin;
    for (ir::BlockId& origin : part.origin) origin = origin == ir::none ? origin : slice_.origin[origin];
    // The whole slice's entry is no block of the procedure, so what follows it begins the paths.
    if (const auto entry = std::ranges::find(in_whole, strata::Code::entry); entry != in_whole.end()) {
      std::vector<ir::BlockId>& starts = part.code.blocks[strata::Code::entry].successors;
      std::erase(starts, entry - in_whole.begin());
      for (const ir::BlockId start : part.code.blocks[entry - in_whole.begin()].successors)
        starts.push_back(start);
    }

    const fixpoint::Order order(ir::successors(part.code));
    SliceProblem problem(environment, part, order, observer(stratum.variables, by_products_[index]));
    const std::vector<Cases> at_start = fixpoint::solve<Cases>(
        order, problem, [&](ir::BlockId head, const Cases& entry) { return begin(in_whole[head], entry); });
    fixpoint::HeadValues<Cases> result;
    for (const ir::BlockId block : order.nodes()) {
      if (is_cut_point(part.origin[block]))
        by_products_[index].lemmas.emplace_back(part.origin[block], at_start[block]);
      if (part.origin[block] != ir::none && order_.is_head(in_whole[block]))
        result.emplace_back(in_whole[block], project(at_start[block], slice_.live[in_whole[block]]));
    }
    return result;
  }

  fixpoint::HeadValues<Cases> solve_whole(const fixpoint::Begin<Cases>& begin) {
    VarSet variables;
    for (const VarSet& live : method_.is_traced ? slice_.live : std::vector<VarSet>()) unite(variables, live);
    SliceProblem problem(environment_, slice_, order_, observer(variables, by_products_.back()));
    std::map<ir::BlockId, Cases> entries;
    std::vector<Cases> at_start =
        fixpoint::solve<Cases>(order_, problem, [&](ir::BlockId head, const Cases& entry) {
          if (method_.finds_lost_bounds) entries.insert_or_assign(head, entry);
          return begin(head, entry);
        });
    if (method_.probed != nullptr) {
      solution_.probed = problem.relate(at_start, *method_.probed);
    } else {
      solution_.checks = problem.judge(at_start);
    }
    for (const auto& [head, entry] : entries) {
      if (has_lost_bound(entry, at_start[head], slice_.live[head]))
        solution_.lost_bounds.push_back(slice_.origin[head]);
    }
    for (ir::BlockId block = 0; block < at_start.size(); ++block) {
      if (is_cut_point(slice_.origin[block]))
        solution_.invariants.emplace(slice_.origin[block], std::move(at_start[block]));
    }
    return {};
  }

  static bool has_lost_bound(const Cases& entry, const Cases& head, const VarSet& variables) {
    if (entry.is_bottom() || head.is_bottom()) return false;
    const State before = entry.hull();
    const State after = head.hull();
    return std::ranges::any_of(variables, [&](VarId variable) {
      const Interval old = before.relations.bounds(LinearExpr::of(variable));
      const Interval now = after.relations.bounds(LinearExpr::of(variable));
      return (old.low && !now.low) || (old.high && !now.high);
    });
  }

  const Environment& environment_;
  ir::ProcedureId procedure_;
  const strata::Slice& slice_;
  const Method& method_;
  fixpoint::Order order_;
  std::unordered_map<VarId, std::vector<ir::BlockId>> loops_;
  std::vector<Stratum> strata_;
  std::vector<ByProducts> by_products_;
  Solution solution_;
};

}  // namespace

Solution analyse_slice(const Environment& environment, ir::ProcedureId procedure, const strata::Slice& slice,
                       const Method& method) {
  return StratifiedAnalysis(environment, procedure, slice, method).run();
}

}  // namespace stratify::analysis
