#pragma once

#include "analysis/lemmas/clues.h"
#include "analysis/lemmas/fitting.h"
#include "ir/proof.h"

namespace stratify::analysis::lemmas {

/// The variable over which a lemma about elements is quantified.
inline ir::Expr each_index() { return ir::Expr::variable(ir::every_index, ir::Type::unbounded()); }

/// Some states at one point, each with a value for the quantified index.
class Evidence {
 public:
  struct Row {
    const Sample* sample;
    Integer index;
  };

  Evidence(std::vector<Row> states, Budget& budget) : rows(std::move(states)), budget_(budget) {}

  /// Nothing if the term is undefined in some row.
  std::optional<Column> column(const ir::Expr& term) const;
  /// Those of the terms that are defined in every row.
  std::vector<Column> columns(const std::vector<ir::Expr>& terms) const;
  bool bears_out(const ir::Expr& condition) const;
  Evidence where(const ir::Expr& condition) const;
  /// A basis of the constant one and the columns.
  Basis basis(const std::vector<Column>& columns) const;
  /// The equation for a column over the monomials of others, of the least degree up to `degree`.
  std::optional<ir::Expr> closed_form(const Column& column, const std::vector<Column>& others,
                                      unsigned degree, const std::vector<Column>& extra = {}) const;
  Budget& budget() const { return budget_; }

  std::vector<Row> rows;

 private:
  Budget& budget_;
};

std::size_t distinct_values(const Column& column);
/// Appends `a <= b + c` and `b + c <= a` for the tightest constants, where those are at most `slack` in size.
void add_orders(const Column& a, const Column& b, const Integer& slack, std::vector<ir::Expr>& facts);
/// The comparison, its opposite, and the weak and strict orders of its sides; the stronger ones first.
std::vector<std::vector<ir::Expr>> variants_of(const ir::Expr& comparison);
inline ir::Expr implies(const ir::Expr& a, const ir::Expr& b) { return logical_or(logical_not(a), b); }

}  // namespace stratify::analysis::lemmas
