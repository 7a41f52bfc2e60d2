#pragma once

#include <functional>
#include <optional>
#include <unordered_map>

#include "analysis/relational/cases.h"
#include "analysis/relational/hints.h"
#include "analysis/relational/transfer.h"
#include "analysis/settings.h"
#include "fixpoint/problem.h"
#include "ir/possibilities.h"

namespace stratify::analysis {

/// What a relational analysis of a slice draws on.
struct Environment {
  const Subject& subject;
  const Settings& settings;
  Precision precision;
  Budget& budget;
  /// What earlier stages proved of some variables at the start of a block of the procedure, if they are used.
  std::function<State(ir::BlockId, const VarSet&)> known;
};

/// A slice of scalar code as a problem for the fixpoint engine. The slice's origins are blocks of the
/// procedure.
class SliceProblem final : public fixpoint::Problem<Cases> {
 public:
  using Observer = std::function<void(ir::BlockId head, bool is_descending, unsigned step, const Cases&)>;

  SliceProblem(const Environment& environment, const strata::Slice& slice, const fixpoint::Order& order,
               Observer observer);

  Cases bottom() const override { return Cases::loose(environment_.precision.width); }
  Cases initial() const override { return Cases::of({environment_.settings.top}); }
  Cases transfer(ir::BlockId block, Cases before) override;
  Cases receive(ir::BlockId source, ir::BlockId target, const Cases& after) override;
  Cases gather(ir::BlockId head, const Cases& entering, const Cases& returning) override;
  Cases extrapolate(ir::BlockId head, unsigned step, const Cases& current, const Cases& next) override;
  unsigned narrowing() const override { return environment_.settings.narrowing; }
  void observe(ir::BlockId head, bool is_descending, unsigned step, const Cases& value) override;

  /// What each check of the slice's criterion may do, given the states at the start of each block.
  std::vector<Possibilities> judge(const std::vector<Cases>& at_start);

  /// How the values are related, where the slice's criterion is a probe for `variables`.
  domains::Relations relate(const std::vector<Cases>& at_start, const VarSet& variables);

 private:
  struct Guidance {
    std::optional<State> known;
    std::vector<Constraint> thresholds;
    std::vector<Axis> axes;
  };

  const Guidance& guidance(ir::BlockId head);
  void execute(const ir::Instruction& instruction, Cases& cases);
  void partition(Cases::Case&& part, std::span<const Axis> axes, Cases& result);

  const Environment& environment_;
  const strata::Slice& slice_;
  const fixpoint::Order& order_;
  Observer observer_;
  Transfer transfer_;
  std::optional<Hints> hints_;
  std::unordered_map<ir::BlockId, Guidance> guidance_;
  // Reused by each instruction, to spare allocations.
  std::vector<Cases::Case> before_;
  Transfer::States after_;
};

}  // namespace stratify::analysis
