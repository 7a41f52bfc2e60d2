#pragma once

#include <array>
#include <map>
#include <optional>

#include "numeric/linear.h"

namespace stratify::analysis {

/// A product of a few variables. Monomials are ordered by degree first.
class Monomial {
 public:
  static constexpr unsigned most_degree = 3;

  /// The empty product.
  Monomial() = default;
  explicit Monomial(VarId variable) : degree_(1), factors_{variable} {}

  unsigned degree() const { return degree_; }
  const VarId* begin() const { return factors_.data(); }
  const VarId* end() const { return factors_.data() + degree_; }
  bool contains(VarId variable) const { return std::find(begin(), end(), variable) != end(); }
  std::optional<Monomial> divided_by(const Monomial& divisor) const;

  /// The degrees must add up to `most_degree` at most.
  friend Monomial operator*(Monomial a, const Monomial& b);
  friend auto operator<=>(const Monomial&, const Monomial&) = default;

 private:
  unsigned degree_ = 0;
  std::array<VarId, most_degree> factors_{};  // Descending.
};

/// A sum of integer multiples of monomials.
class Polynomial {
 public:
  /// Greatest monomial first; no coefficient is zero.
  using Terms = std::map<Monomial, Integer, std::greater<>>;

  Polynomial() = default;
  explicit Polynomial(const Monomial& monomial) : terms_{{monomial, 1}} {}
  explicit Polynomial(const LinearExpr& expr);

  const Terms& terms() const { return terms_; }
  bool is_zero() const { return terms_.empty(); }
  unsigned degree() const { return is_zero() ? 0 : terms_.begin()->first.degree(); }
  Integer coefficient(const Monomial& monomial) const;
  Integer content() const;
  bool mentions(VarId variable) const;
  VarSet variables() const;

  /// Adds `factor * monomial * other`.
  void add_multiple(const Polynomial& other, const Integer& factor, const Monomial& monomial = {});
  void scale(const Integer& factor);
  void divide_exactly(const Integer& divisor);
  /// A non-zero multiple of this polynomial with `variable` replaced by `value / divisor`; nothing if its
  /// degree would be too high.
  std::optional<Polynomial> substitute(VarId variable, const Polynomial& value, const Integer& divisor) const;

  /// The degrees must add up to `Monomial::most_degree` at most.
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  friend bool operator==(const Polynomial&, const Polynomial&) = default;

 private:
  Terms terms_;
};

}  // namespace stratify::analysis
