#include "analysis/signals/tracer.h"

#include <set>

#include "analysis/signals/store.h"

namespace stratify::analysis::signals {
namespace {

constexpr std::size_t most_nested_calls = 16;
constexpr std::size_t most_gates_per_unrolling = 40'000;
constexpr unsigned most_side_paths = 128;
constexpr std::uint64_t steps_per_gate = 12;

class Tracer {
 public:
  Tracer(const Subject& subject, const ProgramBoxes& boxes, const Interest& interest, Budget& budget,
         Trace& trace)
      : subject_(subject),
        boxes_(boxes),
        interest_(interest),
        budget_(budget),
        trace_(trace),
        executor_(subject.program, trace.circuit) {}

  /// The store at the exit, if it is reached.
  std::optional<Store> run(ir::ProcedureId procedure, Store store) {
    calls_.push_back(procedure);
    Pending pending{{0, {std::move(store)}}};
    walk(0, order().nodes().size(), pending, nullptr);
    calls_.pop_back();
    const auto returned = pending.find(returning);
    if (returned == pending.end()) return std::nullopt;
    return executor_.join(std::move(returned->second));
  }

 private:
  /// The stores that have arrived at each position of the order.
  using Pending = std::map<std::uint32_t, std::vector<Store>>;
  using Point = std::pair<ir::ProcedureId, ir::BlockId>;
  static constexpr std::uint32_t returning = UINT32_MAX;

  struct Loop {
    VarSet written;
    VarSet steering;  ///< The integers that it changes and that decide when it ends.
    bool resists_unrolling = false;
  };

  const fixpoint::Order& order() const { return subject_.orders[calls_.back()]; }
  const auto& block(ir::BlockId id) const { return subject_.code(calls_.back()).blocks[id]; }
  const Box& box_at(ir::BlockId id) const { return boxes_[calls_.back()].at_start[id]; }

  static std::vector<Store> take(Pending& pending, std::uint32_t position) {
    auto found = pending.extract(position);
    return found ? std::move(found.mapped()) : std::vector<Store>();
  }

  std::vector<Signal> constants_of(const VarSet& variables, const Store& store) const {
    std::vector<Signal> result;
    for (const VarId variable : variables) {
      const Signal value = executor_.find(variable, store);
      result.push_back(value != ir::none && trace_.circuit[value].is_constant() ? value : ir::none);
    }
    return result;
  }

  /// Joins the stores that agree on the constants that steer a loop, as those of a binary search do not.
  std::vector<Store> joined(std::vector<Store> stores, const VarSet* steering) {
    std::map<std::vector<Signal>, std::vector<Store>> groups;
    for (Store& store : stores)
      groups[steering != nullptr ? constants_of(*steering, store) : std::vector<Signal>()].push_back(
          std::move(store));
    stores.clear();
    for (auto& [constants, group] : groups) stores.push_back(executor_.join(std::move(group)));
    return stores;
  }

  /// Runs the blocks from `first` to just before `last`. A loop whose head is `first` takes one turn.
  void walk(std::uint32_t first, std::uint32_t last, Pending& pending, const VarSet* steering) {
    for (std::uint32_t position = first; position < last;) {
      const ir::BlockId id = order().nodes()[position];
      const bool is_loop = position != first && order().is_head(id);
      for (Store& store : joined(take(pending, position), steering)) {
        if (is_loop) {
          run_loop(id, std::move(store), pending);
        } else {
          run_block(id, std::move(store), pending);
        }
      }
      if (is_loop) {
        const auto inside = pending.upper_bound(position);
        if (inside != pending.end() && inside->first < order().end(id)) throw Abandoned{};  // A jump into it.
      }
      position = is_loop ? order().end(id) : position + 1;
    }
  }

  void run_block(ir::BlockId id, Store store, Pending& pending) {
    const auto [place, is_new] = boxes_before_.try_emplace({calls_.back(), id});
    std::vector<Box>& boxes = place->second;
    if (is_new) {
      replay(subject_, boxes_, calls_.back(), id,
             [&](std::uint32_t, const ir::Instruction&, const Box& box) { boxes.push_back(box); });
    }
    if (box_at(id).is_bottom()) return;
    if (interest_.describes_loops && subject_.is_cut_point[calls_.back()][id]) note_visit(id, store);
    SiteId site = subject_.first_site[calls_.back()][id];
    for (std::size_t index = test_on_entry(id) != nullptr ? 1 : 0; index < block(id).statements.size();
         ++index) {
      budget_.spend(steps_per_gate *
                    (1 + trace_.circuit.size() - std::exchange(charged_, trace_.circuit.size())));
      if (index >= boxes.size() || !execute(block(id).statements[index], store, boxes[index], site)) return;
    }
    if (id == strata::Code::exit) pending[returning].push_back(store);
    for (const ir::BlockId next : block(id).successors) {
      Store arm{block(id).successors.size() > 1 ? trace_.circuit.guard(store.guard) : store.guard,
                store.cells};
      const ir::Assume* test = test_on_entry(next);
      if (!box_at(next).is_bottom() &&
          (test == nullptr ||
           executor_.assume(test->condition, arm, box_at(next), block(id).successors.size() == 1)))
        pending[order().position(next)].push_back(std::move(arm));
    }
  }

  /// An assumption that is made before paths join, since each turn of an unrolled loop arrives at its exit.
  const ir::Assume* test_on_entry(ir::BlockId id) const {
    const bool may_have = id != strata::Code::entry && !subject_.is_cut_point[calls_.back()][id] &&
                          !block(id).statements.empty();
    return may_have ? std::get_if<ir::Assume>(&block(id).statements.front()) : nullptr;
  }

  void note_visit(ir::BlockId head, const Store& store) {
    Trace::Visit& visit = trace_.visits.emplace_back(Trace::Visit{calls_.back(), head, store.guard, {}});
    for (const ir::LoopInstance& loop : subject_.program.procedures[calls_.back()].loops) {
      if (loop.head != head) continue;
      for (const ir::Observable& observable : loop.observables) {
        const VarId variable = observable.variable;
        if (interest_.variables[variable] && !subject_.program.variables[variable].is_table &&
            executor_.find(variable, store) != ir::none)
          visit.values.emplace_back(variable, executor_.find(variable, store));
      }
    }
  }

  /// False if no execution goes on.
  bool execute(const ir::Instruction& instruction, Store& store, const Box& box, SiteId& site) {
    if (const auto* assume = std::get_if<ir::Assume>(&instruction))
      return executor_.assume(assume->condition, store, box, true);
    if (const auto* check = std::get_if<ir::Check>(&instruction)) return test(*check, site++, store, box);
    if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) return call(*invoke, store, box);
    if (const auto* assign = std::get_if<ir::Assign>(&instruction))
      executor_.set(assign->target, executor_.evaluate(assign->value, store, box), store);
    if (const auto* write = std::get_if<ir::Write>(&instruction)) executor_.write(*write, store, box);
    if (const auto* reset = std::get_if<ir::Reset>(&instruction)) executor_.reset(*reset, store, box);
    return true;
  }

  bool test(const ir::Check& check, SiteId site, Store& store, const Box& box) {
    if (interest_.sites[site]) {
      Trace::Test test{site, store.guard, executor_.condition(check.condition, store, box), {}};
      for (const ir::Shown& shown : check.shown)
        test.shown.push_back(executor_.evaluate(shown.value, store, box));
      trace_.tests.push_back(std::move(test));
    }
    // The other kinds mostly restate the types, and would crowd out the program's own tests.
    return !check.stops || subject_.kind(site) != CheckKind::assertion ||
           executor_.assume(check.condition, store, box, true);
  }

  void skip(ir::ProcedureId procedure) {
    for (std::vector<ir::ProcedureId> pending{procedure}; !pending.empty();) {
      const ir::ProcedureId id = pending.back();
      pending.pop_back();
      if (trace_.is_skipped[id]) continue;
      trace_.is_skipped[id] = true;
      for (const auto& each : subject_.code(id).blocks) {
        for (const ir::Instruction& instruction : each.statements) {
          if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) pending.push_back(invoke->callee);
        }
      }
    }
  }

  bool matters(const VarSet& variables) const {
    return std::ranges::any_of(variables, [&](VarId variable) { return interest_.variables[variable]; });
  }

  bool call(const ir::Invoke& invoke, Store& store, const Box& box) {
    const ir::Procedure& callee = subject_.program.procedures[invoke.callee];
    const VarSet& written = subject_.footprints[invoke.callee].writes;
    if (calls_.size() == most_nested_calls || std::ranges::count(calls_, invoke.callee) > 0 ||
        !(matters(subject_.shared_variables[invoke.callee]) || matters(callee.owned))) {
      skip(invoke.callee);
      budget_.spend(written.size());
      for (const VarId variable : written) executor_.forget(variable, store);
      for (const VarId variable : invoke.targets) executor_.forget(variable, store);
      return true;
    }
    std::vector<Signal> values;
    values.reserve(invoke.arguments.size());
    for (const ir::Expr& argument : invoke.arguments)
      values.push_back(executor_.evaluate(argument, store, box));
    for (std::size_t at = 0; at < values.size(); ++at)
      executor_.set(callee.parameters[at], values[at], store);
    std::optional<Store> after = run(invoke.callee, std::move(store));
    if (!after) return false;
    store = *std::move(after);
    values.clear();
    for (const VarId result : callee.results) values.push_back(executor_.find(result, store));
    for (const VarId variable : callee.owned) executor_.forget(variable, store);
    for (std::size_t at = 0; at < invoke.targets.size(); ++at) {
      executor_.forget(invoke.targets[at], store);
      if (values[at] != ir::none) executor_.set(invoke.targets[at], values[at], store);
    }
    return true;
  }

  Loop survey(ir::BlockId head) const {
    Loop loop;
    std::multimap<VarId, const ir::Expr*> values;
    std::vector<VarId> pending;
    for (const ir::BlockId id : order().loop(head)) {
      for (const ir::Instruction& instruction : block(id).statements) {
        ir::collect_writes(instruction, loop.written);
        if (const auto* invoke = std::get_if<ir::Invoke>(&instruction))
          std::ranges::copy(subject_.footprints[invoke->callee].writes, std::back_inserter(loop.written));
        if (const auto* assign = std::get_if<ir::Assign>(&instruction);
            assign && assign->value.type().is_integer())
          values.emplace(assign->target, &assign->value);
      }
      const std::vector<ir::BlockId>& arms = block(id).successors;
      if (std::ranges::all_of(arms, [&](ir::BlockId arm) { return order().contains(head, arm); })) continue;
      for (const ir::BlockId arm : arms) {
        if (!block(arm).statements.empty()) ir::collect_reads(block(arm).statements.front(), pending);
      }
    }
    normalize(loop.written);
    while (!pending.empty()) {
      const VarId variable = pending.back();
      pending.pop_back();
      if (!values.contains(variable) || contains(loop.steering, variable)) continue;
      insert(loop.steering, variable);
      for (auto [each, last] = values.equal_range(variable); each != last; ++each)
        ir::collect_variables(*each->second, pending);
    }
    return loop;
  }

  /// What leaves the loop, unless the constants that steer it do not lead to its end soon.
  std::optional<Pending> unroll(ir::BlockId head, const Loop& loop, const Store& entry) {
    const std::uint32_t first = order().position(head);
    const std::size_t gates_before = trace_.circuit.size();
    std::set<std::vector<Signal>> seen;
    Pending pending{{first, {{trace_.circuit.guard(entry.guard), entry.cells}}}};
    for (unsigned turn = 0; pending.contains(first); ++turn) {
      pending[first] = joined(take(pending, first), &loop.steering);
      for (const Store& store : pending[first]) {
        std::vector<Signal> constants = constants_of(loop.steering, store);
        if (std::ranges::count(constants, ir::none) == std::ssize(constants) ||
            !seen.insert(constants).second)
          return std::nullopt;
      }
      if (trace_.circuit.size() - gates_before > most_gates_per_unrolling) return std::nullopt;
      if (turn > interest_.most_turns || seen.size() > interest_.most_turns + most_side_paths) {
        trace_.has_longer_loop = true;
        return std::nullopt;
      }
      walk(first, order().end(head), pending, &loop.steering);
    }
    return pending;
  }

  Pending cut(ir::BlockId head, const Loop& loop, Store store) {
    const std::uint32_t first = order().position(head);
    budget_.spend(loop.written.size());
    const Executor::Delays delays = executor_.open_loop(loop.written, store, box_at(head));
    Pending pending{{first, {std::move(store)}}};
    walk(first, order().end(head), pending, nullptr);
    std::vector<Store> ends = take(pending, first);
    executor_.close_loop(delays,
                         ends.empty() ? std::nullopt : std::optional(executor_.join(std::move(ends))));
    return pending;
  }

  void run_loop(ir::BlockId head, Store store, Pending& pending) {
    if (box_at(head).is_bottom()) return;
    const auto [place, is_new] = loops_.try_emplace({calls_.back(), head});
    Loop& loop = place->second;
    if (is_new) loop = survey(head);
    std::optional<Pending> leaving;
    if (!loop.resists_unrolling && matters(loop.written)) {
      const std::size_t tests = trace_.tests.size();
      const std::size_t visits = trace_.visits.size();
      leaving = unroll(head, loop, store);
      if (!leaving) {
        loop.resists_unrolling = true;
        trace_.tests.resize(tests);
        trace_.visits.resize(visits);
      }
    }
    if (!leaving) leaving = cut(head, loop, std::move(store));
    for (auto& [position, stores] : *leaving)
      std::ranges::move(stores, std::back_inserter(pending[position]));
  }

  const Subject& subject_;
  const ProgramBoxes& boxes_;
  const Interest& interest_;
  Budget& budget_;
  Trace& trace_;
  Executor executor_;
  std::vector<ir::ProcedureId> calls_;
  std::map<Point, std::vector<Box>> boxes_before_;  ///< Each instruction that the intervals reach.
  std::map<Point, Loop> loops_;
  std::size_t charged_ = 0;
};

}  // namespace

Trace trace(const Subject& subject, const ProgramBoxes& boxes, const Interest& interest, Budget& budget) {
  Trace result;
  result.is_skipped.resize(subject.orders.size());
  Tracer(subject, boxes, interest, budget, result).run(ir::NumericProgram::start, {});
  return result;
}

}  // namespace stratify::analysis::signals
