#pragma once

#include "values/linear/simplex.h"

namespace stratify::values {

using Terms = boost::container::small_vector<Term, 16>;

/// Whether a fact is like `i < n`, and so may hold of larger ranges too.
bool has_small_constant(const Fact& fact);
/// Whether it says more than the ranges do, now or perhaps once they are widened.
bool is_worth_keeping(const Fact& fact, const Spans& spans);

/// A few linear facts that hold beside the ranges of a state. They are kept as they were found, with no
/// closure, and a join only tries those of its two sides, as in Laviron and Logozzo's subpolyhedra. Copies
/// share them.
class Facts {
 public:
  bool empty() const { return !list_ || list_->facts.empty(); }
  std::span<const Fact> list() const {
    return list_ ? std::span<const Fact>(list_->facts) : std::span<const Fact>();
  }
  bool has(const Fact& fact) const { return std::ranges::find(list(), fact) != list().end(); }
  bool mentions(Term term) const {
    return std::ranges::any_of(list(), [&](const Fact& fact) { return fact.form.factor_of(term) != 0; });
  }
  /// Those that pass the test, each once.
  template <typename Test>
  Terms terms(const Test& passes) const {
    Terms found;
    for (const Fact& fact : list()) {
      for (const Form::Entry& entry : fact.form.entries()) {
        if (passes(entry.term) && std::ranges::find(found, entry.term) == found.end())
          found.push_back(entry.term);
      }
    }
    return found;
  }

  /// It is left out if it is not small.
  void add(Fact fact);
  /// Keeps what follows for the other terms, if this one lay in `span`. The other spans only tell which
  /// consequences are worth keeping.
  void forget(Term term, Span span, const Spans& spans, Machine& machine);
  void forget(const Terms& terms, const Spans& spans, Machine& machine);
  /// Puts a form in the place of each term for which `image` gives one.
  void substitute(const std::function<std::optional<Form>(Term)>& image);
  template <typename Test>
  void remove_if(const Test& passes) {
    if (std::ranges::any_of(list(), passes)) std::erase_if(edit(list_).facts, passes);
  }

  /// Regardless of order.
  friend bool operator==(const Facts& a, const Facts& b) {
    return a.list_ == b.list_ ||
           (a.list().size() == b.list().size() &&
            std::ranges::all_of(a.list(), [&](const Fact& fact) { return b.has(fact); }));
  }

 private:
  struct List : Counted<List> {
    std::vector<Fact> facts;  ///< The oldest first.
  };

  Shared<List> list_;
};

}  // namespace stratify::values
