#pragma once

#include "domains/rows.h"
#include "numeric/interval.h"

namespace stratify::domains::octagons {

/// Miné's encoding of an octagon of integers. Literal `2k` is variable `k`, and `2k + 1` its negation;
/// entry `(i, j)` is an upper bound on literal `i` minus literal `j`.
///
/// A bound past `largest` is weakened, to infinity or to `-largest`, so that no sum along a path overflows.
class BoundMatrix {
 public:
  static constexpr Word infinity = Word{1} << 61;
  static constexpr Word largest = Word{1} << 50;
  static constexpr std::size_t most_variables = 128;

  /// With no constraint.
  explicit BoundMatrix(std::size_t variables);

  std::size_t literals() const { return entries_.size(); }
  Word operator()(std::size_t i, std::size_t j) const { return entries_[i][j]; }
  /// Also sets the entry that says the same of the negated literals.
  void set(std::size_t i, std::size_t j, Word bound) { entries_[i][j] = entries_[j ^ 1][i ^ 1] = bound; }
  /// Lowers an entry to a bound of any size.
  void lower(std::size_t i, std::size_t j, const Integer& bound);

  Interval range(std::size_t variable) const;
  void narrow(std::size_t variable, const Interval& range);
  /// Whether an entry says more than the ranges of its two variables do.
  bool is_relation(std::size_t i, std::size_t j) const;

  /// Makes every entry the least bound that holds of the integer points: the tight closure of Bagnara, Hill
  /// and Zaffanella (2008). False if there is no such point.
  bool close();
  /// The same in quadratic time, when only the entries of one variable have changed since a closure.
  bool close_around(std::size_t variable);
  /// Lowers each entry to what the ranges imply, which closes a product of closed matrices.
  void strengthen();

  /// The entries of some variables, in the given order.
  BoundMatrix select(std::span<const std::size_t> variables) const;

  friend bool operator==(const BoundMatrix& a, const BoundMatrix& b) {
    return std::ranges::equal(a.entries_.entries(), b.entries_.entries());
  }
  friend bool leq(const BoundMatrix& a, const BoundMatrix& b);
  /// Closed if both are.
  friend BoundMatrix join(BoundMatrix a, const BoundMatrix& b);
  /// Not closed.
  friend BoundMatrix meet(BoundMatrix a, const BoundMatrix& b);
  /// The entries of `a` that `b` does not exceed; not closed.
  friend BoundMatrix widen(BoundMatrix a, const BoundMatrix& b);

 private:
  bool pass_through(std::size_t literal);
  bool tighten();

  Matrix<Word> entries_;
};

}  // namespace stratify::domains::octagons
