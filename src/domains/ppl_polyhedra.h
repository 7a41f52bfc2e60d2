#pragma once

#include <memory>
#include <span>

#include "domains/basics.h"
#include "domains/domain.h"
#include "stratify/options.h"

namespace stratify::domains {

/// Closed polyhedra of the Parma Polyhedra Library, unfactored, over the variables now constrained: the
/// baseline and the test oracle. PPL is not thread-safe, so all operations take one lock.
class PplPolyhedra {
 public:
  explicit PplPolyhedra(Widening widening = Widening::standard);
  PplPolyhedra(const PplPolyhedra& other);
  PplPolyhedra(PplPolyhedra&& other) noexcept;
  PplPolyhedra& operator=(PplPolyhedra other) noexcept;
  ~PplPolyhedra();

  PplPolyhedra top() const { return PplPolyhedra(widening_); }
  PplPolyhedra bottom() const;
  bool is_bottom() const;

  void add(const Constraint& constraint) { add_all({&constraint, 1}); }
  void add_all(std::span<const Constraint> constraints);
  void assign(VarId variable, const LinearExpr& expr);
  void forget(const VarSet& variables);

  bool mentions(const VarSet& variables) const;
  Interval bounds(const LinearExpr& expr) const;
  std::vector<Constraint> constraints() const;
  std::vector<Constraint> constraints_around(const VarSet& variables) const {
    return connected_to(constraints(), variables);
  }
  VarSet variables() const;
  std::size_t weight() const;

  friend bool leq(const PplPolyhedra& a, const PplPolyhedra& b);
  friend PplPolyhedra join(const PplPolyhedra& a, const PplPolyhedra& b);
  friend PplPolyhedra meet(const PplPolyhedra& a, const PplPolyhedra& b);
  friend PplPolyhedra widen(const PplPolyhedra& a, const PplPolyhedra& b);
  friend PplPolyhedra project(const PplPolyhedra& a, const VarSet& kept) { return forget_others(a, kept); }

 private:
  struct Space;

  std::unique_ptr<Space> space_;
  Widening widening_;
};

}  // namespace stratify::domains
