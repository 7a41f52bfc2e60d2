#pragma once

#include <span>

#include "domains/basics.h"
#include "domains/domain.h"

namespace stratify::domains {

/// A box of integers that lists only the variables with a bound.
class Intervals {
 public:
  struct Entry {
    VarId variable;
    Interval range;
  };

  Intervals top() const { return {}; }
  Intervals bottom() const;
  bool is_bottom() const { return is_bottom_; }

  /// Narrows each variable of the constraint by the ranges of the others.
  void add(const Constraint& constraint);
  void add_all(std::span<const Constraint> constraints);
  void assign(VarId variable, const LinearExpr& expr);
  void forget(const VarSet& variables);

  bool mentions(const VarSet& variables) const;
  Interval bounds(const LinearExpr& expr) const;
  std::vector<Constraint> constraints() const;
  std::vector<Constraint> constraints_around(const VarSet& variables) const;
  VarSet variables() const;
  std::size_t weight() const { return 1 + entries_.size(); }

  const std::vector<Entry>& entries() const { return entries_; }
  /// Null for a free variable.
  const Interval* find(VarId variable) const {
    const std::size_t at = place(variable);
    return at < entries_.size() && entries_[at].variable == variable ? &entries_[at].range : nullptr;
  }
  void set(VarId variable, Interval range);
  void narrow(VarId variable, const Interval& range);

  friend bool leq(const Intervals& a, const Intervals& b);
  friend Intervals join(const Intervals& a, const Intervals& b);
  friend Intervals meet(const Intervals& a, const Intervals& b);
  friend Intervals widen(const Intervals& a, const Intervals& b);
  friend Intervals project(const Intervals& a, const VarSet& kept) { return forget_others(a, kept); }

 private:
  /// How many entries come before the variable's. Where few are left, counting beats mispredicted branches.
  std::size_t place(VarId variable) const {
    constexpr std::size_t few = 8;
    std::size_t first = 0;
    std::size_t count = entries_.size();
    for (; count > few; count -= count / 2) {
      if (entries_[first + count / 2].variable < variable) first += count / 2;
    }
    std::size_t before = first;
    for (std::size_t at = first; at < first + count; ++at) before += entries_[at].variable < variable ? 1 : 0;
    return before;
  }
  Interval bounds_without(const LinearExpr& expr, const LinearExpr::Term* skipped) const;
  static Intervals enlarge(const Intervals& a, const Intervals& b,
                           Interval (*combine)(const Interval&, const Interval&));

  std::vector<Entry> entries_;  // Sorted by variable.
  bool is_bottom_ = false;
};

}  // namespace stratify::domains
