#include "domains/relations.h"

#include <typeinfo>

#include "domains/intervals.h"
#include "domains/octagons/octagons.h"
#include "domains/polyhedra/polyhedra.h"
#include "domains/ppl_polyhedra.h"

namespace stratify::domains {

template <typename D>
class Relations::Holder final : public Value {
 public:
  static_assert(NumericalDomain<D>);
  explicit Holder(D value) : value_(std::move(value)) {}

  Relations copy() const override { return hold(value_); }
  Relations top() const override { return hold(value_.top()); }
  Relations bottom() const override { return hold(value_.bottom()); }
  bool is_bottom() const override { return value_.is_bottom(); }
  void add_all(std::span<const Constraint> constraints) override { value_.add_all(constraints); }
  void assign(VarId variable, const LinearExpr& expr) override { value_.assign(variable, expr); }
  void forget(const VarSet& variables) override { value_.forget(variables); }
  bool mentions(const VarSet& variables) const override { return value_.mentions(variables); }
  Interval bounds(const LinearExpr& expr) const override { return value_.bounds(expr); }
  std::vector<Constraint> constraints() const override { return value_.constraints(); }
  std::vector<Constraint> constraints_around(const VarSet& variables) const override {
    return value_.constraints_around(variables);
  }
  VarSet variables() const override { return value_.variables(); }
  std::size_t weight() const override { return value_.weight(); }
  bool is_below(const Value& other) const override { return leq(value_, inside(other)); }
  Relations joined(const Value& other) const override { return hold(join(value_, inside(other))); }
  Relations met(const Value& other) const override { return hold(meet(value_, inside(other))); }
  Relations widened(const Value& other) const override { return hold(widen(value_, inside(other))); }

 private:
  static const D& inside(const Value& value) { return static_cast<const Holder&>(value).value_; }

  D value_;
};

template <typename D>
Relations Relations::hold(D value) {
  Relations result;
  result.is_bottom_ = value.is_bottom();
  result.value_ = Shared<Value>(new Holder<D>(std::move(value)));
  return result;
}

Relations Relations::make(DomainKind kind, Backend backend, Widening widening, Budget budget) {
  if (kind == DomainKind::interval) return hold(Intervals());
  if (kind == DomainKind::octagon) return hold(Octagons(budget));
  if (backend == Backend::native) return hold(Polyhedra(widening, budget));
#ifdef STRATIFY_WITH_PPL
  return hold(PplPolyhedra(widening));
#else
  throw InputError("the PPL back end is not built in: configure with -DSTRATIFY_WITH_PPL=ON");
#endif
}

const Relations::Value& Relations::read() const {
  if (value_) return *value_;
  static const Holder<Polyhedra> greatest{Polyhedra()};
  return greatest;
}

Relations::Value& Relations::edit() {
  if (!value_ || !value_.is_unique()) *this = read().copy();
  return value_.edit();
}

bool Relations::same_domain(const Relations& other) const {
  const Value& mine = read();
  const Value& theirs = other.read();
  return typeid(mine) == typeid(theirs);
}

Relations Relations::carry_over(const Relations& other) const {
  Relations result = top();
  result.add_all(other.constraints());
  return result;
}

Relations Relations::top() const { return read().top(); }
Relations Relations::bottom() const { return read().bottom(); }
void Relations::add(const Constraint& constraint) { add_all({&constraint, 1}); }

void Relations::add_all(std::span<const Constraint> constraints) {
  if (constraints.empty() || is_bottom()) return;
  edit().add_all(constraints);
  is_bottom_ = value_->is_bottom();
}

void Relations::assign(VarId variable, const LinearExpr& expr) {
  if (is_bottom()) return;
  edit().assign(variable, expr);
  is_bottom_ = value_->is_bottom();
}

void Relations::forget(const VarSet& variables) {
  if (!read().mentions(variables)) return;
  edit().forget(variables);
  is_bottom_ = value_->is_bottom();
}

Interval Relations::bounds(const LinearExpr& expr) const { return read().bounds(expr); }

bool Relations::entails(const Constraint& constraint) const {
  const Interval range = bounds(constraint.expr);
  return range.is_empty() || (range.at_least(0) && (!constraint.is_equality || range.at_most(0)));
}

std::vector<Constraint> Relations::constraints() const { return read().constraints(); }

std::vector<Constraint> Relations::constraints_around(const VarSet& variables) const {
  return read().constraints_around(variables);
}

VarSet Relations::variables() const { return read().variables(); }
std::size_t Relations::weight() const { return read().weight(); }

bool leq(const Relations& a, const Relations& b) {
  if (a.value_ == b.value_) return true;
  if (a.same_domain(b)) return a.read().is_below(b.read());
  // Carrying `b` over could enlarge it.
  const std::vector<Constraint> required = b.constraints();
  return std::all_of(required.begin(), required.end(), [&](const Constraint& c) { return a.entails(c); });
}

Relations join(const Relations& a, const Relations& b) {
  if (a.value_ == b.value_ || b.is_bottom()) return a;
  if (!a.same_domain(b)) return join(a, a.carry_over(b));
  return a.is_bottom() ? b : a.read().joined(b.read());
}

Relations meet(const Relations& a, const Relations& b) {
  if (a.value_ == b.value_ || !b.value_ || a.is_bottom()) return a;
  if (!a.value_) return b;
  if (!a.same_domain(b)) return meet(a, a.carry_over(b));
  return b.is_bottom() ? b : a.read().met(b.read());
}

Relations widen(const Relations& a, const Relations& b) {
  if (a.value_ == b.value_) return a;
  if (!a.same_domain(b)) return widen(a, join(a, b));
  return a.is_bottom() ? b : a.read().widened(b.read());
}

Relations project(Relations a, const VarSet& variables) {
  VarSet others = a.variables();
  std::erase_if(others, [&](VarId variable) { return contains(variables, variable); });
  if (!others.empty()) a.forget(others);
  return a;
}

}  // namespace stratify::domains
