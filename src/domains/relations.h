#pragma once

#include <span>

#include "domains/budget.h"
#include "domains/domain.h"
#include "domains/shared.h"
#include "stratify/options.h"

namespace stratify::domains {

/// A value of the numerical domain chosen at run time, so that the analysis is compiled once. A copy shares
/// its data until one of the two changes. Where the operands of an operation are of different domains, the
/// right one is first carried over to that of the left one.
class Relations {
 public:
  /// The greatest native polyhedron, with the standard widening.
  Relations() = default;

  /// The greatest value of a domain. The back end and the widening only bear on polyhedra.
  /// Throws `InputError` if PPL is asked for and not built in.
  static Relations make(DomainKind kind, Backend backend = Backend::native,
                        Widening widening = Widening::standard, Budget budget = {});

  Relations top() const;
  Relations bottom() const;
  bool is_bottom() const { return is_bottom_; }

  void add(const Constraint& constraint);
  void add_all(std::span<const Constraint> constraints);
  void assign(VarId variable, const LinearExpr& expr);
  void forget(const VarSet& variables);

  Interval bounds(const LinearExpr& expr) const;
  /// True only if every integer point of the value satisfies the constraint.
  bool entails(const Constraint& constraint) const;
  std::vector<Constraint> constraints() const;
  std::vector<Constraint> constraints_around(const VarSet& variables) const;
  VarSet variables() const;
  std::size_t weight() const;

  friend bool leq(const Relations& a, const Relations& b);
  friend Relations join(const Relations& a, const Relations& b);
  friend Relations meet(const Relations& a, const Relations& b);
  friend Relations widen(const Relations& a, const Relations& b);
  friend Relations project(Relations a, const VarSet& variables);

 private:
  class Value : public Counted {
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
  class Holder;

  template <typename D>
  static Relations hold(D value);
  const Value& read() const;
  Value& edit();
  bool same_domain(const Relations& other) const;
  Relations carry_over(const Relations& other) const;

  Shared<Value> value_;  // Null for the default value.
  bool is_bottom_ = false;
};

static_assert(Domain<Relations>);

}  // namespace stratify::domains
