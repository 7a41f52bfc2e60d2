#pragma once

#include "domains/budget.h"
#include "domains/rows.h"

namespace stratify::domains::polyhedra {

/// One side of a double description. Constraints and generators are dual, so one algorithm serves both.
template <typename N>
struct System {
  Matrix<N> linear;  ///< Equalities, or lines.
  Matrix<N> conic;   ///< Inequalities, or rays and vertices.

  explicit System(std::size_t width) : linear(width), conic(width) {}
  template <typename From>
  explicit System(const System<From>& other) : linear(other.linear), conic(other.conic) {}

  std::size_t width() const { return conic.width(); }
  std::size_t size() const { return linear.size() + conic.size(); }

  /// Puts the linear rows in reduced echelon form, with pivots as far right as they go, and reduces the
  /// conic rows by them. A minimal system is then unique up to the order of its rows.
  void canonicalize();
};

/// A polyhedron as the cone over it, by minimal and canonical systems of constraints and of generators.
/// Column 0 holds a constraint's constant and a vertex's divisor; it is zero in rays and lines. The
/// constraint `1 >= 0` is there whenever it is a facet of the cone.
template <typename N>
struct Cone {
  System<N> constraints;
  System<N> generators;

  explicit Cone(std::size_t width) : constraints(width), generators(width) {}
  template <typename From>
  explicit Cone(const Cone<From>& other) : constraints(other.constraints), generators(other.generators) {}
  static Cone universe(std::size_t width);

  std::size_t width() const { return constraints.width(); }
  bool is_empty() const;
  bool is_positivity(std::size_t inequality) const {
    return is_zero(constraints.conic[inequality] + 1, width() - 1);
  }
  /// Whether every one of the generators satisfies every constraint.
  bool contains(const System<N>& others) const;

  void add_constraints(const System<N>& added, Work& work);
  void add_generators(const System<N>& added, Work& work);
  /// Sets a column to the value of the row `expr`.
  void assign(std::size_t column, const N* expr, Work& work);

 private:
  void assign_invertible(std::size_t column, const N* expr);
};

/// Whether `row` has no negative product with the system or, if `is_linear`, none but zero.
template <typename N>
bool satisfies(const N* row, bool is_linear, const System<N>& system) {
  for (std::size_t i = 0; i < system.linear.size(); ++i)
    if (dot(row, system.linear[i], system.width()) != 0) return false;
  for (std::size_t i = 0; i < system.conic.size(); ++i) {
    const int side = sign(dot(row, system.conic[i], system.width()));
    if (side < 0 || (is_linear && side > 0)) return false;
  }
  return true;
}

}  // namespace stratify::domains::polyhedra
