#include "analysis/intervals/interval_pass.h"

#include <array>
#include <memory>
#include <set>

#include "analysis/intervals/thresholds.h"
#include "fixpoint/iteration.h"
#include "fixpoint/schemes/classic.h"
#include "fixpoint/schemes/upto.h"

namespace stratify::analysis {
namespace {

/// Callees deeper than this wait their turn, which bounds the stack.
constexpr unsigned most_nested_calls = 100;
constexpr unsigned contract_joins = 3;
/// A contract that has grown so often gives up, at each further change, the variables that changed.
constexpr unsigned contract_widenings = 8;
/// And then all that its procedure may write: in a large program those change one by one, for a long time.
constexpr unsigned contract_losses = 12;

/// A side of a contract while it grows.
struct Growth {
  unsigned changes = 0;

  bool include(Box& current, const Box& more, const VarSet& written) {
    if (leq(more, current)) return false;
    static const std::array<Integer, 3> signs{-1, 0, 1};
    ++changes;
    current = combine(current, more, [&](VarId, const Value& a, const Value& b) {
      if (changes <= contract_joins) return join(a, b);
      if (changes <= contract_widenings || leq(b, a)) return widen(a, b, signs);
      return a.is_number() ? Value(Number()) : Value(Real());
    });
    if (changes > contract_losses) current = current.without(written);
    return true;
  }
};

/// Each procedure has one contract. A callee is analysed as soon as a call widens its precondition, so that
/// its caller goes on with a result; a caller is analysed again when a postcondition that it used has grown.
class ProgramPass {
 public:
  ProgramPass(const Subject& subject, const Settings& settings, ProgramThresholds& thresholds,
              const HeadBoxes& known, Budget& budget)
      : subject_(subject),
        settings_(settings),
        thresholds_(thresholds),
        known_(known),
        budget_(budget),
        evaluator_(subject.program.variables),
        boxes_(subject.orders.size()),
        progress_(subject.orders.size()) {}

  ProgramBoxes run() && {
    for (std::size_t id = 0; id < boxes_.size(); ++id)
      boxes_[id].at_start.assign(subject_.orders[id].size(), Box::bottom());
    boxes_[ir::NumericProgram::start].contract.before = Box();
    stale_.insert(ir::NumericProgram::start);
    while (!stale_.empty()) analyse(*stale_.rbegin());
    return std::move(boxes_);
  }

 private:
  struct Progress {
    Growth before;
    Growth after;
    std::set<ir::ProcedureId> callers;
    bool is_running = false;
  };

  class ProcedureProblem final : public fixpoint::Problem<Box> {
   public:
    ProcedureProblem(ProgramPass& pass, ir::ProcedureId id) : pass_(pass), id_(id) {}

    Box bottom() const override { return Box::bottom(); }
    Box initial() const override { return pass_.boxes_[id_].contract.before; }
    Box transfer(ir::BlockId block, Box box) override { return pass_.transfer(id_, block, std::move(box)); }
    Box resume(const Box& entry, const Box& last_entry, const Box& last_result) override {
      return replay_changes(entry, last_entry, last_result);
    }
    unsigned narrowing() const override { return pass_.is_careful() ? pass_.settings_.narrowing : 0; }
    Box extrapolate(ir::BlockId head, unsigned step, const Box& current, const Box& next) override {
      if (!pass_.is_careful() || !pass_.settings_.uses(Technique::thresholds)) return widen(current, next);
      return pass_.thresholds_.of(id_).widen(head, step, current, next, pass_.evaluator_);
    }

   private:
    ProgramPass& pass_;
    ir::ProcedureId id_;
  };

  bool is_careful() const { return budget_.spent() < settings_.interval_steps; }

  void analyse(ir::ProcedureId id) {
    stale_.erase(id);
    Progress& progress = progress_[id];
    progress.is_running = true;
    ++depth_;
    ProcedureProblem problem(*this, id);
    const fixpoint::Begin<Box> begin = [&](ir::BlockId head,
                                           const Box& entry) -> std::unique_ptr<fixpoint::Ascent<Box>> {
      if (known_.empty() || !known_[id].contains(head)) return fixpoint::begin_classic(head, entry);
      return std::make_unique<fixpoint::UpTo<Box>>(entry, known_[id].at(head));
    };
    ProcedureBoxes& boxes = boxes_[id];
    boxes.at_start = fixpoint::solve(subject_.orders[id], problem, begin);
    const Box& at_exit = boxes.at_start[strata::Code::exit];
    const Box exit = at_exit.is_bottom() ? at_exit : transfer(id, strata::Code::exit, at_exit);
    if (progress.after.include(boxes.contract.after, callee_exit(subject_, id, exit),
                               subject_.footprints[id].writes))
      stale_.insert(progress.callers.begin(), progress.callers.end());
    --depth_;
    progress.is_running = false;
  }

  Box transfer(ir::ProcedureId id, ir::BlockId block, Box box) {
    for (const ir::Instruction& instruction : subject_.code(id).blocks[block].statements) {
      if (box.is_bottom()) break;
      if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) {
        call(id, *invoke, box);
      } else {
        evaluator_.execute(instruction, box);
      }
    }
    budget_.spend(4 + evaluator_.work() - std::exchange(charged_, evaluator_.work()));
    return box;
  }

  void call(ir::ProcedureId caller, const ir::Invoke& invoke, Box& box) {
    Progress& callee = progress_[invoke.callee];
    Contract& contract = boxes_[invoke.callee].contract;
    if (callee.before.include(contract.before, callee_entry(subject_, invoke, box, evaluator_),
                              subject_.footprints[invoke.callee].writes)) {
      stale_.insert(invoke.callee);
      if (!callee.is_running && depth_ < most_nested_calls) analyse(invoke.callee);
    }
    callee.callers.insert(caller);
    budget_.spend(40);
    return_from(subject_, invoke, contract.after, box);
  }

  const Subject& subject_;
  const Settings& settings_;
  ProgramThresholds& thresholds_;
  const HeadBoxes& known_;
  Budget& budget_;
  Evaluator evaluator_;
  std::uint64_t charged_ = 0;
  ProgramBoxes boxes_;
  std::vector<Progress> progress_;
  std::set<ir::ProcedureId> stale_;
  unsigned depth_ = 0;
};

}  // namespace

ProgramBoxes trivial_boxes(const Subject& subject) {
  ProgramBoxes boxes(subject.orders.size());
  for (std::size_t id = 0; id < boxes.size(); ++id)
    boxes[id].at_start.assign(subject.orders[id].size(), Box::bottom());
  for (std::vector<ir::ProcedureId> pending{ir::NumericProgram::start}; !pending.empty();) {
    const ir::ProcedureId id = pending.back();
    pending.pop_back();
    if (!boxes[id].contract.before.is_bottom()) continue;
    boxes[id].contract = Contract::any();
    for (const ir::BlockId block : subject.orders[id].nodes()) {
      boxes[id].at_start[block] = Box();
      for (const ir::Instruction& instruction : subject.code(id).blocks[block].statements) {
        if (const auto* invoke = std::get_if<ir::Invoke>(&instruction)) pending.push_back(invoke->callee);
      }
    }
  }
  return boxes;
}

ProgramBoxes infer_boxes(const Subject& subject, const Settings& settings, ProgramThresholds& thresholds,
                         const HeadBoxes& known, Budget& budget) {
  return ProgramPass(subject, settings, thresholds, known, budget).run();
}

Box replay(const Subject& subject, const ProgramBoxes& boxes, ir::ProcedureId procedure, ir::BlockId block,
           const std::function<void(std::uint32_t, const ir::Instruction&, const Box&)>& visit) {
  Evaluator evaluator(subject.program.variables);
  Box box = boxes[procedure].at_start[block];
  const std::vector<ir::Instruction>& statements = subject.code(procedure).blocks[block].statements;
  for (std::uint32_t index = 0; index < statements.size() && !box.is_bottom(); ++index) {
    visit(index, statements[index], box);
    if (const auto* invoke = std::get_if<ir::Invoke>(&statements[index])) {
      return_from(subject, *invoke, boxes[invoke->callee].contract.after, box);
    } else {
      evaluator.execute(statements[index], box);
    }
  }
  return box;
}

}  // namespace stratify::analysis
