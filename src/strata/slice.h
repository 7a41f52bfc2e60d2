#pragma once

#include <map>
#include <vector>

#include "strata/dependencies.h"
#include "strata/restriction.h"

namespace stratify::strata {

struct Place {
  ir::BlockId block;
  std::uint32_t index;

  friend auto operator<=>(const Place&, const Place&) = default;
};

/// What a slice is for.
struct Criterion {
  std::vector<Place> checks;
  std::map<ir::BlockId, VarSet> observed;  ///< Variables whose values are wanted at the start of a block.
};

/// Decides what a slice keeps. Any answers give a sound slice. An answer may turn from no to yes as the slice
/// grows, never back.
class Selection {
 public:
  Selection() = default;
  Selection(const Selection&) = delete;
  Selection& operator=(const Selection&) = delete;
  virtual ~Selection() = default;

  /// Whether to follow a variable that a kept instruction reads.
  virtual bool follows(VarId variable) = 0;
  /// What is read in place of one that is not followed.
  virtual ir::Expr stand_in(const ir::Expr& read) const { return ir::Expr::any(read.type()); }
  /// Whether to keep an assumption, or a check that is not part of the criterion, given the variables it
  /// reads and those that are needed after it.
  virtual bool keeps_guard(ir::BlockId block, const ir::Instruction& guard, const VarSet& reads,
                           const VarSet& live) = 0;
  /// Told of each block in which an assignment or a check of the criterion is kept.
  virtual void note_effect(ir::BlockId /*block*/) {}

  /// So many blocks before the criterion are included even if they need no variable.
  std::size_t least_blocks = 0;
  /// Past this many, paths begin with any values.
  std::size_t most_blocks = SIZE_MAX;
};

/// The part of some scalar code that a criterion depends on. Whenever the code reaches one of its blocks, so
/// does the slice, with the same values in the live variables.
struct Slice {
  /// The entry leads to each block at which paths begin. The exit is not used.
  Code code;
  std::vector<ir::BlockId> origin;  ///< For each block; `ir::none` for the entry and the exit.
  std::vector<VarSet> live;         ///< At the start of each block.
  std::vector<Place> checks;        ///< Those of the criterion, in its order.
};

/// The cost follows the size of the result, not that of the code.
Slice slice(const Code& code, const ir::Edges& predecessors, const Criterion& criterion,
            Selection& selection);

/// The program restricted to a stratum: assignments to other variables are dropped, and reading one gives any
/// value of its type.
Slice restrict_to(const Code& code, const ir::Edges& predecessors, const Criterion& criterion,
                  const VarSet& stratum);

}  // namespace stratify::strata
