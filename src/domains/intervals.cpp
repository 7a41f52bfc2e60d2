#include "domains/intervals.h"

namespace stratify::domains {

Intervals Intervals::bottom() const {
  Intervals result;
  result.is_bottom_ = true;
  return result;
}

void Intervals::set(VarId variable, Interval range) {
  const auto at = entries_.begin() + place(variable);
  const bool present = at != entries_.end() && at->variable == variable;
  if (range.is_empty()) {
    *this = bottom();
  } else if (range.is_all()) {
    if (present) entries_.erase(at);
  } else if (present) {
    at->range = std::move(range);
  } else {
    entries_.insert(at, {variable, std::move(range)});
  }
}

void Intervals::narrow(VarId variable, const Interval& range) {
  if (is_bottom_) return;
  const Interval* known = find(variable);
  if (known == nullptr || !leq(*known, range)) set(variable, known ? meet(*known, range) : range);
}

Interval Intervals::bounds_without(const LinearExpr& expr, const LinearExpr::Term* skipped) const {
  Interval sum = Interval::point(expr.constant());
  for (const auto& term : expr.terms()) {
    if (&term == skipped) continue;
    const Interval* range = find(term.variable);
    if (!range) return Interval::all();
    sum.add_multiple(*range, term.coefficient);
  }
  return sum;
}

Interval Intervals::bounds(const LinearExpr& expr) const {
  return is_bottom_ ? Interval::empty() : bounds_without(expr, nullptr);
}

void Intervals::add(const Constraint& constraint) {
  if (constraint.expr.is_constant() && !holds(constraint)) *this = bottom();
  for (const auto& term : constraint.expr.terms()) {
    Interval allowed = -bounds_without(constraint.expr, &term);
    if (!constraint.is_equality) allowed.high.reset();
    narrow(term.variable, divide_inwards(allowed, term.coefficient));
  }
}

void Intervals::add_all(std::span<const Constraint> constraints) {
  // Plain bounds go first, since the other constraints can only pass on what is already known.
  for (const Constraint& constraint : constraints)
    if (constraint.expr.terms().size() <= 1) add(constraint);
  for (const Constraint& constraint : constraints)
    if (constraint.expr.terms().size() > 1) add(constraint);
}

void Intervals::assign(VarId variable, const LinearExpr& expr) { set(variable, bounds(expr)); }

void Intervals::forget(const VarSet& variables) {
  std::erase_if(entries_, [&](const Entry& entry) { return contains(variables, entry.variable); });
}

bool Intervals::mentions(const VarSet& variables) const {
  return std::any_of(variables.begin(), variables.end(), [&](VarId variable) { return find(variable); });
}

std::vector<Constraint> Intervals::constraints() const { return constraints_around(variables()); }

std::vector<Constraint> Intervals::constraints_around(const VarSet& variables) const {
  if (is_bottom_) return {contradiction()};
  std::vector<Constraint> result;
  for (const VarId variable : variables)
    if (const Interval* range = find(variable)) append_bounds(result, LinearExpr::of(variable), *range);
  return result;
}

VarSet Intervals::variables() const {
  VarSet result;
  result.reserve(entries_.size());
  for (const Entry& entry : entries_) result.push_back(entry.variable);
  return result;
}

Intervals Intervals::enlarge(const Intervals& a, const Intervals& b,
                             Interval (*combine)(const Interval&, const Interval&)) {
  if (a.is_bottom_) return b;
  if (b.is_bottom_) return a;
  Intervals result;
  result.entries_.reserve(std::min(a.entries_.size(), b.entries_.size()));
  auto other = b.entries_.begin();
  for (const auto& [variable, range] : a.entries_) {
    while (other != b.entries_.end() && other->variable < variable) ++other;
    if (other == b.entries_.end() || other->variable != variable) continue;
    Interval combined = combine(range, other->range);
    if (!combined.is_all()) result.entries_.push_back({variable, std::move(combined)});
  }
  return result;
}

bool leq(const Intervals& a, const Intervals& b) {
  if (a.is_bottom_ || b.is_bottom_) return a.is_bottom_;
  return std::all_of(b.entries_.begin(), b.entries_.end(), [&](const Intervals::Entry& entry) {
    const Interval* range = a.find(entry.variable);
    return range && leq(*range, entry.range);
  });
}

Intervals join(const Intervals& a, const Intervals& b) { return Intervals::enlarge(a, b, stratify::join); }
Intervals widen(const Intervals& a, const Intervals& b) { return Intervals::enlarge(a, b, stratify::widen); }

Intervals meet(const Intervals& a, const Intervals& b) {
  if (b.is_bottom_) return b;
  Intervals result = a;
  for (const auto& [variable, range] : b.entries_) result.narrow(variable, range);
  return result;
}

}  // namespace stratify::domains
