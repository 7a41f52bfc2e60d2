#include "certify/products.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "numeric/integer.h"

namespace stratify::certify {
namespace {

/// The ids of its factors, in order.
using Monomial = std::vector<unsigned>;
using Polynomial = std::map<Monomial, Integer>;

constexpr std::size_t max_terms = 64;
constexpr std::size_t max_degree = 6;
constexpr std::size_t max_comparisons = 200;
constexpr std::size_t max_lemmas = 400;
constexpr unsigned max_depth = 200;
/// A comparison with a larger constant only restates a type.
constexpr unsigned max_constant_bits = 30;

Polynomial sum(Polynomial a, const Polynomial& b, const Integer& factor) {
  for (const auto& [monomial, coefficient] : b) {
    a[monomial] += coefficient * factor;
    if (a[monomial].is_zero()) a.erase(monomial);
  }
  return a;
}

Polynomial product(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  for (const auto& [x, x_coefficient] : a) {
    for (const auto& [y, y_coefficient] : b) {
      Monomial both;
      std::ranges::merge(x, y, std::back_inserter(both));
      result[both] += x_coefficient * y_coefficient;
      if (result[both].is_zero()) result.erase(both);
    }
  }
  return result;
}

std::size_t degree(const Polynomial& polynomial) {
  std::size_t most = 0;
  for (const auto& [monomial, coefficient] : polynomial) most = std::max(most, monomial.size());
  return most;
}

bool is_definition(const z3::expr& assertion) {
  if (!assertion.is_eq() || !assertion.arg(0).is_const() || !assertion.arg(0).is_int()) return false;
  const z3::expr value = assertion.arg(1);
  return value.decl().decl_kind() == Z3_OP_MUL && !value.arg(0).is_numeral() && !value.arg(1).is_numeral();
}

class Linearizer {
 public:
  explicit Linearizer(const z3::expr_vector& assertions) : context_(assertions.ctx()), result_(context_) {
    for (const z3::expr& assertion : assertions) {
      if (is_definition(assertion)) definitions_.emplace(assertion.arg(0).id(), assertion);
    }
    if (definitions_.empty()) return;
    for (const z3::expr& assertion : assertions) {
      if (is_definition(assertion)) {
        result_.push_back(assertion.arg(0) == term_for(expand(assertion.arg(0), 0)));
      } else {
        result_.push_back(assertion);
        collect_comparisons(assertion);
      }
    }
  }

  std::optional<z3::expr_vector> finish(Products depth) {
    if (definitions_.empty()) return std::nullopt;
    if (depth == Products::expanded) return result_;
    if (inequalities_.size() + equations_.size() > max_comparisons) return std::nullopt;
    relate_factors();
    for (const Polynomial& gap : inequalities_) {
      const Polynomial opposite = sum({}, gap, -1);
      if (gap < opposite && inequalities_.contains(opposite) && !equations_.contains(opposite))
        equations_.insert(gap);
    }
    // An equation can bring in monomials that another equation then relates to the rest.
    for (int round = 0; round < 2; ++round) multiply_equations();
    if (depth == Products::inequalities) multiply_inequalities();
    return result_;
  }

 private:
  Polynomial atom(const z3::expr& term) {
    atoms_.emplace(term.id(), term);
    return {{{term.id()}, 1}};
  }

  Polynomial expand(const z3::expr& term, unsigned depth) {
    if (const auto known = expansions_.find(term.id()); known != expansions_.end()) return known->second;
    if (term.is_numeral()) return sum({}, {{{}, 1}}, *Integer::parse(Z3_get_numeral_string(context_, term)));
    const auto definition = definitions_.find(term.id());
    const z3::expr value = definition == definitions_.end() ? term : definition->second.arg(1);
    const Z3_decl_kind kind = value.decl().decl_kind();
    if (depth > max_depth ||
        (kind != Z3_OP_ADD && kind != Z3_OP_SUB && kind != Z3_OP_MUL && kind != Z3_OP_UMINUS)) {
      return atom(term);
    }
    Polynomial result = sum({}, expand(value.arg(0), depth + 1), kind == Z3_OP_UMINUS ? -1 : 1);
    for (unsigned at = 1; at < value.num_args(); ++at) {
      const Polynomial next = expand(value.arg(at), depth + 1);
      result = kind == Z3_OP_MUL ? product(result, next) : sum(result, next, kind == Z3_OP_SUB ? -1 : 1);
    }
    if (result.size() > max_terms || degree(result) > max_degree) result = atom(term);
    return expansions_[term.id()] = result;
  }

  z3::expr term_for(const Polynomial& polynomial) {
    z3::expr total = context_.int_val(0);
    for (const auto& [monomial, coefficient] : polynomial) {
      z3::expr term = context_.int_val(coefficient.to_string().c_str());
      if (!monomial.empty())
        term = term * (monomial.size() == 1 ? atoms_.at(monomial[0]) : symbol_for(monomial));
      total = total + term;
    }
    return total;
  }

  z3::expr symbol_for(const Monomial& monomial) {
    if (const auto known = monomials_.find(monomial); known != monomials_.end()) return known->second;
    const z3::expr symbol = context_.int_const(("monomial!" + std::to_string(monomials_.size())).c_str());
    if (monomial.size() == 2 && monomial[0] == monomial[1]) {
      result_.push_back(symbol >= atoms_.at(monomial[0]) && symbol >= -atoms_.at(monomial[0]));
    }
    return monomials_.emplace(monomial, symbol).first->second;
  }

  void note_comparison(const z3::expr& comparison, bool truth) {
    const Z3_decl_kind kind = comparison.decl().decl_kind();
    const bool is_upward = (kind == Z3_OP_LE || kind == Z3_OP_LT) == truth;
    const bool is_strict = (kind == Z3_OP_LT || kind == Z3_OP_GT) == truth;
    const Polynomial gap =
        sum(expand(comparison.arg(is_upward ? 1 : 0), 0), expand(comparison.arg(is_upward ? 0 : 1), 0), -1);
    if (degree(gap) == 0 || (gap.contains({}) && gap.at({}).bit_width() > max_constant_bits)) return;
    if (kind != Z3_OP_EQ && kind != Z3_OP_DISTINCT) {
      inequalities_.insert(sum(gap, {{{}, 1}}, is_strict ? -1 : 0));
    } else if (truth == (kind == Z3_OP_EQ)) {
      equations_.insert(gap);
    }
  }

  /// Notes each comparison with the truth value that would help to satisfy the assertion.
  void collect_comparisons(const z3::expr& assertion) {
    for (std::vector<std::pair<z3::expr, bool>> pending{{assertion, true}}; !pending.empty();) {
      const auto [term, truth] = pending.back();
      pending.pop_back();
      if (term.num_args() == 0 || !visited_.emplace(term.id(), truth).second) continue;
      const Z3_decl_kind kind = term.decl().decl_kind();
      if (term.arg(0).is_int()) {
        if (kind == Z3_OP_EQ || kind == Z3_OP_DISTINCT || (kind >= Z3_OP_LE && kind <= Z3_OP_GT))
          note_comparison(term, truth);
        continue;
      }
      for (unsigned at = 0; at < term.num_args() && term.arg(at).is_bool(); ++at) {
        const bool flips = kind == Z3_OP_NOT || (kind == Z3_OP_IMPLIES && at == 0);
        pending.emplace_back(term.arg(at), truth != flips);
        if (kind == Z3_OP_ITE && at == 0) pending.emplace_back(term.arg(at), !truth);
      }
    }
  }

  /// The numbers of its nonlinear monomials that do and do not occur yet.
  std::pair<std::size_t, std::size_t> overlap(const Polynomial& polynomial) const {
    std::pair<std::size_t, std::size_t> counts;
    for (const auto& [monomial, coefficient] : polynomial) {
      if (monomial.size() > 1) ++(monomials_.contains(monomial) ? counts.first : counts.second);
    }
    return counts;
  }

  /// Monomials that differ in one factor are equal if those factors are.
  void relate_factors() {
    std::map<Monomial, std::vector<std::pair<unsigned, z3::expr>>> by_rest;
    for (const auto& [monomial, symbol] : monomials_) {
      for (std::size_t at = 0; at < monomial.size(); ++at) {
        if (at > 0 && monomial[at] == monomial[at - 1]) continue;
        Monomial rest = monomial;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(at));
        by_rest[rest].emplace_back(monomial[at], symbol);
      }
    }
    std::size_t count = 0;
    for (const auto& [rest, kin] : by_rest) {
      for (std::size_t a = 0; a < kin.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
          const z3::expr& x = atoms_.at(kin[a].first);
          const z3::expr& y = atoms_.at(kin[b].first);
          // The equations between plain variables are those that the program states.
          if (!x.is_const() && !y.is_const() && count++ < max_lemmas)
            result_.push_back(z3::implies(x == y, kin[a].second == kin[b].second));
        }
      }
    }
  }

  /// Two equal values have equal multiples.
  void multiply_equations() {
    std::set<Monomial> factors;
    for (const auto& [monomial, symbol] : monomials_) {
      for (std::size_t at = 0; at < monomial.size(); ++at) {
        Monomial rest = monomial;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(at));
        factors.insert(rest);
      }
    }
    std::vector<std::pair<const Polynomial*, Polynomial>> multiples;
    for (const Polynomial& equation : equations_) {
      for (const Monomial& factor : factors) {
        Polynomial multiple = product(equation, {{factor, 1}});
        if (overlap(multiple).first > 0) multiples.emplace_back(&equation, std::move(multiple));
      }
    }
    multiples.resize(std::min(multiples.size(), max_lemmas));
    for (const auto& [equation, multiple] : multiples) {
      result_.push_back(z3::implies(term_for(*equation) == 0, term_for(multiple) == 0));
    }
  }

  /// Two values that are not negative have such a product. Those that bring in fewest monomials come first.
  void multiply_inequalities() {
    std::multimap<std::size_t, std::pair<const Polynomial*, const Polynomial*>> pairs;
    for (auto a = inequalities_.begin(); a != inequalities_.end(); ++a) {
      for (auto b = a; b != inequalities_.end(); ++b) {
        const auto [known, unknown] = overlap(product(*a, *b));
        if (known > 0 && unknown <= known) pairs.emplace(unknown, std::pair(&*a, &*b));
      }
    }
    std::size_t count = 0;
    for (auto next = pairs.begin(); next != pairs.end() && count < max_lemmas; ++next, ++count) {
      const auto [a, b] = next->second;
      result_.push_back(z3::implies(term_for(*a) >= 0 && term_for(*b) >= 0, term_for(product(*a, *b)) >= 0));
    }
  }

  z3::context& context_;
  z3::expr_vector result_;
  std::map<unsigned, z3::expr> definitions_;  ///< By the id of the symbol.
  std::map<unsigned, z3::expr> atoms_;
  std::map<unsigned, Polynomial> expansions_;
  std::map<Monomial, z3::expr> monomials_;
  std::set<std::pair<unsigned, bool>> visited_;
  std::set<Polynomial> inequalities_;  ///< Each may be at least zero.
  std::set<Polynomial> equations_;     ///< Each may be zero.
};

}  // namespace

std::optional<z3::expr_vector> linearize_products(const z3::expr_vector& assertions, Products depth) {
  return Linearizer(assertions).finish(depth);
}

}  // namespace stratify::certify
