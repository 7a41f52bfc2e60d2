#pragma once

#include <map>
#include <optional>
#include <vector>

#include "ir/numeric_program.h"

/// What the analysis claims about a numeric program, in a form that can be checked without it.
namespace stratify::ir {

/// The variable over which a lemma is quantified.
inline constexpr VarId every_index = 0x4000'0000;
/// In a lemma, reading `table | prefix_sum` at `n` gives the sum of the table's elements from 0 to `n - 1`.
inline constexpr VarId prefix_sum = 0x2000'0000;

struct Fact {
  /// Deterministic, and reads no table.
  Expr condition;
  /// If set, the condition holds of each element of this table that has a value, or only of the one at
  /// `index`. In the condition, the table's id, used as a plain variable, is that element.
  VarId table = none;
  std::optional<Integer> index;
};

/// All of the facts hold.
using Case = std::vector<Fact>;
/// One of the cases holds; without any, this is false.
using Clause = std::vector<Case>;
/// All of the clauses hold.
using Invariant = std::vector<Clause>;

struct ProcedureProof {
  /// At the start of each cut point. Every cycle that is reachable passes through one.
  std::map<BlockId, Invariant> invariants;
  /// Over the parameters and unowned variables, at every call.
  Invariant precondition;
  /// Over the results and unowned variables, at every return.
  Invariant postcondition;
  /// More conditions that hold at the start of cut points. They are deterministic and may read tables, whose
  /// elements without a value count as arbitrary. One that uses `every_index` holds for all integers in its
  /// place.
  std::map<BlockId, std::vector<Expr>> lemmas;
};

struct Proof {
  std::vector<ProcedureProof> procedures;
  std::vector<Verdict> verdicts;  ///< By check id.
  /// The checks, in order, whose verdict comes from unrolling loops and need not follow from the invariants.
  std::vector<CheckId> unrolled;
  /// The checks, in order, whose verdict comes from filters and need not follow from the invariants.
  std::vector<CheckId> uncovered;
};

}  // namespace stratify::ir
