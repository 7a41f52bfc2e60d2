#include "analysis/intervals/unrolling.h"

#include <bit>
#include <deque>
#include <map>
#include <memory>

#include "analysis/intervals/thresholds.h"

namespace stratify::analysis {
namespace {

constexpr unsigned most_unrolled_calls = 400;
constexpr std::size_t remembered_calls = 8;
/// A loop that may or may not have ended so many times is not going to be decided by unrolling.
constexpr unsigned most_undecided_rounds = 1100;

/// The variables that a guard, a call or an open check depends on.
std::vector<bool> relevant_variables(const Subject& subject, const std::vector<bool>& open) {
  ir::Edges sources(subject.program.variables.size());
  std::vector<VarId> roots;
  for (SiteId site = 0; site < open.size(); ++site) {
    if (open[site]) ir::collect_variables(subject.sites[site].check->condition, roots);
  }
  for (const ir::Procedure& procedure : subject.program.procedures) {
    roots.insert(roots.end(), procedure.results.begin(), procedure.results.end());
    for (const auto& block : procedure.graph.blocks) {
      for (const ir::Instruction& instruction : block.statements) {
        std::vector<VarId> written;
        ir::collect_writes(instruction, written);
        if (std::holds_alternative<ir::Assume>(instruction) ||
            std::holds_alternative<ir::Invoke>(instruction)) {
          ir::collect_reads(instruction, roots);
        } else if (!written.empty()) {
          ir::collect_reads(instruction, sources[written.front()]);
        }
      }
    }
  }
  std::vector<bool> relevant(sources.size());
  std::vector<ir::Node> order;
  for (const VarId root : roots) ir::append_postorder(sources, root, relevant, order);
  return relevant;
}

class Unroller {
 public:
  Unroller(const Subject& subject, const ProgramBoxes& boxes, ProgramThresholds& thresholds,
           const std::vector<bool>& open, std::uint64_t steps, Limits& limits)
      : subject_(subject),
        boxes_(boxes),
        open_(open),
        relevant_(relevant_variables(subject, open)),
        steps_(steps),
        budget_(limits, steps + steps / 2),
        evaluator_(subject.program.variables, Evaluator::Unwritten::remembered),
        seen_(open.size(), Possibilities::none()),
        thresholds_(thresholds),
        is_given_up_(subject.orders.size()),
        calls_(subject.orders.size()),
        running_(subject.orders.size()),
        hopeful_(std::ranges::count(open, true)) {}

  std::vector<Possibilities> run() && {
    run_procedure(ir::NumericProgram::start, Box());
    return std::move(seen_);
  }

 private:
  /// One activation. States wait at the blocks they have reached, by position.
  struct Frame {
    ir::ProcedureId id;
    const fixpoint::Order& order;
    std::map<std::uint32_t, Box> waiting;
    std::map<ir::BlockId, std::uint64_t> exits;  ///< How often each loop was left.
    Box at_exit = Box::bottom();
  };

  struct Call {
    Box entry;
    Box exit;
  };

  std::uint64_t steps_left() const { return steps_ - std::min(steps_, budget_.spent()); }

  Box run_procedure(ir::ProcedureId id, Box entry) {
    Frame frame{id, subject_.orders[id], {}, {}};
    frame.waiting.emplace(0, std::move(entry));
    run_between(frame, 0, frame.order.nodes().size());
    return std::move(frame.at_exit);
  }

  void run_between(Frame& frame, std::uint32_t position, std::uint32_t end) {
    for (auto next = frame.waiting.lower_bound(position); next != frame.waiting.end() && next->first < end;
         next = frame.waiting.lower_bound(position)) {
      // A jump into the middle of a loop is run as part of the outermost loop that it enters.
      ir::BlockId block = frame.order.nodes()[next->first];
      while (frame.order.parent(block) != fixpoint::Order::none &&
             frame.order.position(frame.order.parent(block)) >= position)
        block = frame.order.parent(block);
      if (frame.order.is_head(block)) {
        run_loop(frame, block);
      } else {
        run_block(frame, block, take(frame, block));
      }
      position = frame.order.end(block);
    }
  }

  static Box take(Frame& frame, ir::BlockId block) {
    auto entry = frame.waiting.extract(frame.order.position(block));
    return entry ? std::move(entry.mapped()) : Box::bottom();
  }

  /// Runs the body once, and returns the states that come round.
  Box run_round(Frame& frame, ir::BlockId head, Box box) {
    if (!box.is_bottom()) run_block(frame, head, std::move(box));
    run_between(frame, frame.order.position(head) + 1, frame.order.end(head));
    return take(frame, head);
  }

  void run_loop(Frame& frame, ir::BlockId head) {
    // A loop that does not end leaves some of the budget to those after it.
    const std::uint64_t reserve = steps_left() / 8;
    Box current = run_round(frame, head, take(frame, head));
    for (unsigned round = 0, undecided = 0;
         !current.is_bottom() && steps_left() > reserve && undecided < most_undecided_rounds;) {
      // Without a copy the state is changed in place, so progress is only looked for now and then.
      const Box before = std::has_single_bit(++round) ? current : Box::bottom();
      const std::uint64_t exits_before = frame.exits[head];
      current = run_round(frame, head, std::move(current));
      if (leq(current, before)) return;
      if (frame.exits[head] != exits_before) ++undecided;
    }
    for (unsigned step = 0; !current.is_bottom(); ++step) {
      const Box next = run_round(frame, head, current);
      if (leq(next, current)) return;
      current = thresholds_.of(frame.id).widen(head, step, current, join(current, next), evaluator_);
    }
  }

  void run_block(Frame& frame, ir::BlockId id, Box box) {
    const auto& block = subject_.code(frame.id).blocks[id];
    SiteId site = subject_.first_site[frame.id][id];
    for (const ir::Instruction& instruction : block.statements) {
      if (const auto* check = std::get_if<ir::Check>(&instruction)) {
        judge(site++, *check, box);
      } else if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) {
        call(*invoke, box);
      } else if (is_relevant(instruction)) {
        evaluator_.execute(instruction, box);
      }
      if (box.is_bottom()) break;
    }
    budget_.spend(2 + evaluator_.work() - std::exchange(charged_, evaluator_.work()));
    if (box.is_bottom()) return;
    if (id == strata::Code::exit) frame.at_exit = box;
    for (const ir::BlockId successor : block.successors) {
      if (block.successors.size() > 1 && is_closed(frame.id, successor, box)) continue;
      for (ir::BlockId loop = frame.order.innermost_loop(id);
           loop != fixpoint::Order::none && !frame.order.contains(loop, successor);
           loop = frame.order.parent(loop))
        ++frame.exits[loop];
      const auto [place, is_first] = frame.waiting.try_emplace(frame.order.position(successor), box);
      if (!is_first) place->second = join(place->second, box);
    }
  }

  /// Whether the guard at the start of an arm is false. Seeing that now spares a copy of the state.
  bool is_closed(ir::ProcedureId procedure, ir::BlockId arm, const Box& box) {
    const std::vector<ir::Instruction>& statements = subject_.code(procedure).blocks[arm].statements;
    const auto* guard = statements.empty() ? nullptr : std::get_if<ir::Assume>(&statements.front());
    return guard != nullptr && evaluator_.number(guard->condition, box) == Number(Integer(0));
  }

  bool is_relevant(const ir::Instruction& instruction) const {
    if (const auto* assign = std::get_if<ir::Assign>(&instruction)) return relevant_[assign->target];
    if (const auto* write = std::get_if<ir::Write>(&instruction)) return relevant_[write->table];
    const auto* reset = std::get_if<ir::Reset>(&instruction);
    return reset == nullptr || relevant_[reset->table];
  }

  void judge(SiteId site, const ir::Check& check, Box& box) {
    if (!open_[site]) return;
    const Number truth = evaluator_.number(check.condition, box);
    if (!truth.is_empty() && !truth.contains(0)) return note(site, {true, false});
    const bool may_fail = evaluator_.may_be(check.condition, false, box);
    Box passed = box;
    evaluator_.assume(check.condition, true, passed);
    note(site, {!passed.is_bottom(), may_fail});
    if (check.stops) box = std::move(passed);
  }

  void note(SiteId site, Possibilities possibilities) {
    if (possibilities.may_fail && !seen_[site].may_fail && --hopeful_ == 0) throw Abandoned{};
    seen_[site].include(possibilities);
  }

  void call(const ir::Invoke& invoke, Box& box) {
    budget_.spend(60);
    const Box entry = callee_entry(subject_, invoke, box, evaluator_);
    std::deque<Call>& recent = calls_[invoke.callee];
    const auto same = std::ranges::find_if(
        recent, [&](const Call& old) { return leq(entry, old.entry) && leq(old.entry, entry); });
    if (same != recent.end()) return return_from(subject_, invoke, same->exit, box);

    // A recursive call that knows no more than one around it would never end.
    std::vector<Box>& running = running_[invoke.callee];
    if (depth_ >= most_unrolled_calls || steps_left() == 0 ||
        (!running.empty() && leq(running.back(), entry))) {
      give_up(invoke.callee);
      return return_from(subject_, invoke, boxes_[invoke.callee].contract.after, box);
    }
    ++depth_;
    running.push_back(entry);
    const Box exit = callee_exit(subject_, invoke.callee, run_procedure(invoke.callee, entry));
    running.pop_back();
    --depth_;
    recent.push_front({entry, exit});
    if (recent.size() > remembered_calls) recent.pop_back();
    return_from(subject_, invoke, exit, box);
  }

  /// A call was not followed, so nothing is known of the checks that it may reach.
  void give_up(ir::ProcedureId callee) {
    for (std::vector<ir::ProcedureId> pending{callee}; !pending.empty();) {
      const ir::ProcedureId id = pending.back();
      pending.pop_back();
      if (is_given_up_[id]) continue;
      is_given_up_[id] = true;
      for (const ir::BlockId block : subject_.orders[id].nodes()) {
        SiteId site = subject_.first_site[id][block];
        for (const ir::Instruction& instruction : subject_.code(id).blocks[block].statements) {
          if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) pending.push_back(invoke->callee);
          if (std::holds_alternative<ir::Check>(instruction) && open_[site++]) note(site - 1, {});
        }
      }
    }
  }

  const Subject& subject_;
  const ProgramBoxes& boxes_;
  const std::vector<bool>& open_;
  std::vector<bool> relevant_;
  std::uint64_t steps_;
  Budget budget_;
  Evaluator evaluator_;
  std::uint64_t charged_ = 0;
  std::vector<Possibilities> seen_;
  ProgramThresholds& thresholds_;
  std::vector<bool> is_given_up_;
  std::vector<std::deque<Call>> calls_;    ///< The latest to each procedure, whose results are reused.
  std::vector<std::vector<Box>> running_;  ///< How each activation of each procedure was entered.
  std::ptrdiff_t hopeful_;                 ///< The open sites that have not been seen to fail.
  unsigned depth_ = 0;
};

}  // namespace

std::vector<Possibilities> unroll(const Subject& subject, const ProgramBoxes& boxes,
                                  ProgramThresholds& thresholds, const std::vector<bool>& open,
                                  std::uint64_t steps, Limits& limits) {
  return Unroller(subject, boxes, thresholds, open, steps, limits).run();
}

}  // namespace stratify::analysis
