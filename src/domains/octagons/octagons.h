#pragma once

#include <memory>
#include <span>

#include "domains/budget.h"
#include "domains/domain.h"
#include "domains/octagons/block.h"

namespace stratify::domains {

/// Octagons of integers, factored into independent blocks and always tightly closed.
///
/// Widening a closed result again would not terminate, since closure brings dropped bounds back. So a result
/// remembers the iterate that its sequence started from, and the next widening keeps those bounds of that
/// iterate that still hold. This is the sequence of Miné's unclosed matrices. `meet` passes the memory of its
/// left operand on; every other change starts a new sequence.
class Octagons {
 public:
  explicit Octagons(const Budget& budget = {})
      : widest_block_(std::clamp<std::size_t>(budget.rows / 8, 2, octagons::BoundMatrix::most_variables)) {}

  Octagons top() const { return with({}); }
  Octagons bottom() const { return with(octagons::Parts::bottom()); }
  bool is_bottom() const { return parts_.is_bottom(); }

  /// Of a constraint that is not octagonal, keeps what it implies for its variables and their pairs.
  void add(const Constraint& constraint);
  void add_all(std::span<const Constraint> constraints);
  void assign(VarId variable, const LinearExpr& expr);
  void forget(const VarSet& variables);

  bool mentions(const VarSet& variables) const { return parts_.mentions(variables); }
  Interval bounds(const LinearExpr& expr) const;
  std::vector<Constraint> constraints() const { return constraints_around(variables()); }
  std::vector<Constraint> constraints_around(const VarSet& variables) const {
    return parts_.constraints_around(variables);
  }
  VarSet variables() const { return parts_.variables(); }
  std::size_t weight() const { return parts_.weight(); }

  friend bool leq(const Octagons& a, const Octagons& b);
  friend Octagons join(const Octagons& a, const Octagons& b);
  friend Octagons meet(const Octagons& a, const Octagons& b);
  friend Octagons widen(const Octagons& a, const Octagons& b);
  friend Octagons project(const Octagons& a, const VarSet& kept) { return forget_others(a, kept); }

 private:
  Octagons with(octagons::Parts parts) const {
    Octagons result;
    result.widest_block_ = widest_block_;
    result.parts_ = std::move(parts);
    return result;
  }
  void add_at_most_zero(const LinearExpr& expr);
  void narrow(VarId variable, const Interval& range);
  void bound_pair(const LinearExpr::Term& a, const LinearExpr::Term& b, const Integer& bound);
  void store(const VarSet& set, const octagons::BoundMatrix& bounds, bool has_points);

  octagons::Parts parts_;
  std::shared_ptr<const octagons::Parts> first_iterate_;
  std::size_t widest_block_;  // Relations that would make a block larger are left out.
};

}  // namespace stratify::domains
