#pragma once

#include <z3++.h>

#include <map>
#include <string>
#include <unordered_set>
#include <vector>

#include "certify/range.h"

namespace stratify::certify {

/// A block or an edge of the paths being encoded: an index into `Formula::places()`.
using PlaceId = std::uint32_t;

/// Unlike Z3's own, these two print as standard SMT-LIB for any number of terms.
z3::expr all_of(const z3::expr_vector& terms);
z3::expr one_of(const z3::expr_vector& terms);

inline z3::expr magnitude(const z3::expr& term) { return z3::ite(term >= 0, term, -term); }

/// What is known about all the paths that leave one cut point. It only grows, in the order of execution, so
/// an obligation may use all that is there when it arises.
class Formula {
 public:
  /// The cut point itself, which every path passes.
  static constexpr PlaceId origin = 0;

  struct Place {
    z3::expr is_passed;
    std::vector<PlaceId> parents;  ///< A path that passes here came from one of these.
  };

  struct Hypothesis {
    PlaceId place;  ///< `fact` holds on the paths that pass here.
    z3::expr fact;
    bool is_costly;  ///< Nonlinear or large: the solver first tries without it.
    /// If there are any, the fact only defines these symbols, and is useless where they do not occur.
    std::vector<unsigned> defined;
  };

  explicit Formula(z3::context& context);

  z3::context& context() const { return *context_; }
  const std::vector<Place>& places() const { return places_; }
  const std::vector<Hypothesis>& hypotheses() const { return hypotheses_; }
  const std::vector<z3::func_decl>& symbols() const { return symbols_; }
  /// Whether every model is an execution. If not, a model refutes nothing.
  bool is_exact() const { return is_exact_; }
  /// Whether this very term is known to hold on all paths.
  bool is_given(const z3::expr& fact) const { return given_.contains(fact.id()); }
  /// The implications that the solver reads.
  z3::expr flow_into(PlaceId place) const;
  z3::expr guarded(const Hypothesis& hypothesis) const;

  PlaceId add_place(std::vector<PlaceId> parents);
  void add(PlaceId place, const z3::expr& fact);
  void define(const std::vector<z3::expr>& symbols, const z3::expr& fact, bool is_costly = false,
              PlaceId place = origin);
  void note_approximation() { is_exact_ = false; }

  /// A new constant, or a new function of one integer. `hint` makes its name readable.
  z3::expr fresh(const std::string& hint, const z3::sort& sort);
  z3::func_decl fresh_function(const std::string& hint, const z3::sort& sort);

  /// Floats are reals, of which three beyond every finite float stand for the infinities and NaN.
  z3::sort sort_of(ir::Type type) const;
  z3::expr number(const Integer& value) const;
  z3::expr real(double value) const;
  z3::expr is_nan(const z3::expr& term) const { return term == nan_; }
  z3::expr within(const z3::expr& term, const Range& range) const;

 private:
  std::string new_name(const std::string& hint) const;

  z3::context* context_;
  z3::expr nan_;
  mutable std::map<double, z3::expr> reals_;  ///< Z3 is slow to read long numerals.
  std::vector<Place> places_;
  std::vector<Hypothesis> hypotheses_;
  std::vector<z3::func_decl> symbols_;
  std::unordered_set<unsigned> given_;
  bool is_exact_ = true;
};

}  // namespace stratify::certify
