#pragma once

#include <map>
#include <memory>

#include "analysis/budget.h"
#include "analysis/subject.h"

/// Facts that no domain holds are guessed from runs on small inputs, and then proved by induction.
namespace stratify::analysis::lemmas {

/// A place where lemmas hold: the head of a loop, or the entry or the exit of a procedure.
using Point = std::pair<ir::ProcedureId, ir::BlockId>;

/// The contents of a table in one run.
struct Contents {
  std::map<Integer, Integer> written;
  std::vector<Integer> pool{0};  ///< Each other element is one of these, by a hash of its index.
  std::uint64_t salt = 0;
  /// The indices that the run has used, earlier or later.
  std::shared_ptr<Interval> extent = std::make_shared<Interval>(Interval::empty());

  void note_use(const Integer& index) const {
    if (!extent->contains(index)) *extent = join(*extent, Interval::point(index));
  }
  Integer at(const Integer& index) const;
};

/// One state of a run.
struct Sample {
  std::map<VarId, Integer> scalars;
  std::map<VarId, std::shared_ptr<const Contents>> tables;

  /// The value of a term of a lemma, with `ir::every_index` at `index`. Nothing if it is undefined.
  std::optional<Integer> value(const ir::Expr& term, const Integer& index = 0) const;
};

struct Runs {
  std::map<Point, std::vector<Sample>> samples;
  std::vector<bool> has_passed;  ///< By check.
  std::vector<bool> has_failed;
};

/// Runs the numeric program on small random inputs, always the same ones. At each point it records the wanted
/// variables. It stops early once every goal has failed. Floats are not computed: what depends on one is
/// random.
Runs run_on_samples(const Subject& subject, const std::map<Point, VarSet>& wanted,
                    const std::vector<ir::CheckId>& goals, Budget& budget);

}  // namespace stratify::analysis::lemmas
