#pragma once

#include <map>
#include <vector>

#include "certify/range.h"
#include "ir/proof.h"

/// Evaluates expressions over ranges, and narrows ranges by conditions.
namespace stratify::certify {

/// The ranges of the variables at one point.
class Ranges {
 public:
  virtual ~Ranges() = default;
  virtual Range range(VarId variable) = 0;
  /// Covers the elements that have a value.
  virtual Range elements(VarId table) = 0;
  /// `narrower` lies within the variable's range.
  virtual void narrow(VarId variable, const Range& narrower) = 0;
};

/// Narrows a copy of other ranges, without the cost of copying.
class Overlay final : public Ranges {
 public:
  explicit Overlay(Ranges& base) : base_(&base) {}

  Range range(VarId variable) override;
  Range elements(VarId table) override { return base_->elements(table); }
  void narrow(VarId variable, const Range& narrower) override { changes_[variable] = narrower; }
  const std::map<VarId, Range>& changes() const { return changes_; }

 private:
  Ranges* base_;
  std::map<VarId, Range> changes_;
};

/// Empty if no execution evaluates `expr`.
Range evaluate(const ir::Expr& expr, Ranges& ranges);

/// Keeps the states in which `condition` has the given truth value. False if there are none.
bool assume(const ir::Expr& condition, bool truth, Ranges& ranges);

/// The same for the facts of a clause that are about scalars.
bool assume(const ir::Clause& clause, Ranges& ranges);

/// The values that a fact about a table allows its elements.
Range allowed_elements(const ir::Fact& fact, ir::Type element, Ranges& ranges);

}  // namespace stratify::certify
