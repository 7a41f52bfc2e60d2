#pragma once

#include <vector>

#include "domains/domain.h"
#include "domains/shared.h"

namespace stratify::domains {

/// The integers `remainder + k * modulus`. The remainder is in [0, modulus), or the only value if the modulus
/// is zero.
struct Residue {
  Integer modulus;
  Integer remainder;
  friend bool operator==(const Residue&, const Residue&) = default;
};

/// `expr` is a multiple of `modulus`, so it is zero if the modulus is.
struct Congruence {
  LinearExpr expr;
  Integer modulus;
  friend bool operator==(const Congruence&, const Congruence&) = default;
};

/// Granger's linear congruences, affine equalities included: a point plus the integer combinations of some
/// steps. Every operation is exact but `join`, which is the best possible. Copies are cheap.
class Grid {
 public:
  /// All integer points.
  Grid() = default;
  static Grid bottom();
  bool is_bottom() const { return is_bottom_; }

  /// Keeps the points where `expr` is a multiple of `modulus`.
  void add(const LinearExpr& expr, const Integer& modulus);
  void assign(VarId variable, const LinearExpr& expr);
  void forget(const VarSet& variables);

  /// The values of `expr`; the constant zero on the least grid, where any answer holds.
  Residue residue(const LinearExpr& expr) const;
  /// Congruences whose conjunction is the grid; a false equality for the least one.
  std::vector<Congruence> congruences() const;
  /// The variables that are not free.
  const VarSet& variables() const { return read().variables; }
  std::size_t weight() const { return 1 + read().variables.size() + read().steps.size(); }

  friend bool leq(const Grid& a, const Grid& b);
  friend Grid join(const Grid& a, const Grid& b);
  friend Grid meet(const Grid& a, const Grid& b);
  /// Every ascending chain of integer lattices is finite, so the join is a widening.
  friend Grid widen(const Grid& a, const Grid& b) { return join(a, b); }
  friend Grid project(const Grid& a, const VarSet& kept);

 private:
  /// A sparse vector: the coefficients are its coordinates, and the constant is zero.
  using Vector = LinearExpr;

  struct Lattice : Counted {
    VarSet variables;
    Vector origin;
    std::vector<Vector> steps;  ///< In Hermite normal form, sorted by their first variable.

    void include(VarId variable);
    void insert_step(Vector step);
    void reduce(Vector& vector, std::size_t first_step = 0) const;
    /// Restores the normal form after `loose` steps were taken out, and drops free variables.
    void settle(std::vector<Vector> loose);
    template <typename Predicate>
    std::vector<Vector> take_steps(const Predicate& is_taken);
  };

  const Lattice& read() const;
  Lattice& edit();

  Shared<Lattice> lattice_;  // Null if no variable is constrained.
  bool is_bottom_ = false;
};

static_assert(Domain<Grid>);

}  // namespace stratify::domains
