#include "domains/relations.h"

#include <typeinfo>

#include "domains/intervals.h"
#include "domains/octagons/octagons.h"
#include "domains/polyhedra/polyhedra.h"
#include "domains/ppl_polyhedra.h"

namespace stratify::domains {

class Relations::Value : public Counted {
 public:
  virtual ~Value() = default;
  virtual Relations copy() const = 0;
  virtual Relations top() const = 0;
  virtual Relations bottom() const = 0;
  virtual bool is_bottom() const = 0;
  virtual void add_all(std::span<const Constraint> constraints) = 0;
  virtual void assign(VarId variable, const LinearExpr& expr) = 0;
  virtual void forget(const VarSet& variables) = 0;
  virtual bool mentions(const VarSet& variables) const = 0;
  virtual Interval bounds(const LinearExpr& expr) const = 0;
  virtual std::vector<Constraint> constraints() const = 0;
  virtual std::vector<Constraint> constraints_around(const VarSet& variables) const = 0;
  virtual VarSet variables() const = 0;
  virtual std::size_t weight() const = 0;
  virtual bool is_below(const Value& other) const = 0;
  virtual Relations joined(const Value& other) const = 0;
  virtual Relations met(const Value& other) const = 0;
  virtual Relations widened(const Value& other) const = 0;
};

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

Relations::Relations() = default;
Relations::Relations(const Relations& other) = default;
Relations::Relations(Relations&& other) noexcept = default;
Relations& Relations::operator=(const Relations& other) = default;
Relations& Relations::operator=(Relations&& other) noexcept = default;
Relations::~Relations() = default;
Relations::Relations(Shared<Value> value) : value_(std::move(value)) {}

template <typename D>
Relations Relations::hold(D value) {
  return Relations(Shared<Value>(new Holder<D>(std::move(value))));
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
bool Relations::is_bottom() const { return read().is_bottom(); }
void Relations::add(const Constraint& constraint) { add_all({&constraint, 1}); }

void Relations::add_all(std::span<const Constraint> constraints) {
  if (!constraints.empty() && !is_bottom()) edit().add_all(constraints);
}

void Relations::assign(VarId variable, const LinearExpr& expr) {
  if (!is_bottom()) edit().assign(variable, expr);
}

void Relations::forget(const VarSet& variables) {
  if (read().mentions(variables)) edit().forget(variables);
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

Relations project(const Relations& a, const VarSet& variables) {
  Relations result = a;
  result.forget(set_difference(a.variables(), variables));
  return result;
}

}  // namespace stratify::domains
