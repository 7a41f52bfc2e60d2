#pragma once

#include <span>

#include "domains/domain.h"
#include "domains/polyhedra/factoring.h"
#include "stratify/options.h"

namespace stratify::domains {

/// Closed convex polyhedra over the rationals, factored into independent blocks. Every operation is exact
/// within its budget and over-approximates past it; inclusion and bounds are always exact.
class Polyhedra {
 public:
  explicit Polyhedra(Widening widening = Widening::standard, Budget budget = {})
      : widening_(widening), budget_(budget) {}

  Polyhedra top() const { return with({}); }
  Polyhedra bottom() const { return with(polyhedra::Parts::bottom()); }
  bool is_bottom() const { return parts_.is_bottom(); }

  void add(const Constraint& constraint) { add_all({&constraint, 1}); }
  void add_all(std::span<const Constraint> constraints) { constrain(constraints, true); }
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

  friend bool leq(const Polyhedra& a, const Polyhedra& b);
  friend Polyhedra join(const Polyhedra& a, const Polyhedra& b);
  /// Always included in `a`, and in `b` unless over budget.
  friend Polyhedra meet(const Polyhedra& a, const Polyhedra& b);
  friend Polyhedra widen(const Polyhedra& a, const Polyhedra& b);
  friend Polyhedra project(const Polyhedra& a, const VarSet& kept) { return forget_others(a, kept); }

 private:
  Polyhedra with(polyhedra::Parts parts) const {
    Polyhedra result(widening_, budget_);
    result.parts_ = std::move(parts);
    return result;
  }
  /// Over budget, old constraints make room for the new ones if `may_evict`; otherwise new ones are left out.
  void constrain(std::span<const Constraint> constraints, bool may_evict);
  void constrain_group(const VarSet& set, std::span<const Constraint> constraints, bool may_evict);
  bool narrow_box(const Constraint& constraint);

  polyhedra::Parts parts_;
  Widening widening_;
  Budget budget_;
};

}  // namespace stratify::domains
