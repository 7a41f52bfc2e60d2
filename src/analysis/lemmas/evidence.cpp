#include "analysis/lemmas/evidence.h"

namespace stratify::analysis::lemmas {
namespace {

constexpr std::size_t most_monomials = 90;

}  // namespace

std::optional<Column> Evidence::column(const ir::Expr& term) const {
  Column result{term, {}};
  result.values.reserve(rows.size());
  for (const auto& [sample, index] : rows) {
    std::optional<Integer> value = sample->value(term, index);
    if (!value) return std::nullopt;
    result.values.push_back(*std::move(value));
  }
  budget_.spend(rows.size() * term.size() / 2);
  return result;
}

std::vector<Column> Evidence::columns(const std::vector<ir::Expr>& terms) const {
  std::vector<Column> result;
  for (const ir::Expr& term : terms) {
    if (std::optional<Column> found = column(term)) result.push_back(*std::move(found));
  }
  return result;
}

bool Evidence::bears_out(const ir::Expr& condition) const {
  return std::ranges::all_of(rows, [&](const Row& row) {
    budget_.spend(condition.size() / 2);
    return row.sample->value(condition, row.index).value_or(0) != 0;
  });
}

Evidence Evidence::where(const ir::Expr& condition) const {
  Evidence result = *this;
  budget_.spend(rows.size() * condition.size() / 2);
  std::erase_if(result.rows,
                [&](const Row& row) { return row.sample->value(condition, row.index).value_or(0) == 0; });
  return result;
}

Basis Evidence::basis(const std::vector<Column>& columns) const {
  Basis result;
  result.add({ir::Expr::constant(1), std::vector<Integer>(rows.size(), 1)});
  for (const Column& column : columns) result.add(column);
  budget_.spend(rows.size() * columns.size() * (8 + columns.size()) / 16);
  return result;
}

std::optional<ir::Expr> Evidence::closed_form(const Column& column, const std::vector<Column>& others,
                                              unsigned degree, const std::vector<Column>& extra) const {
  std::vector<Column> terms = monomials(others, degree, std::min(most_monomials, rows.size() * 2 / 3));
  terms.insert(terms.end(), extra.begin(), extra.end());
  return basis(terms).express(column);
}

std::size_t distinct_values(const Column& column) {
  return std::set<Integer>(column.values.begin(), column.values.end()).size();
}

void add_orders(const Column& a, const Column& b, const Integer& slack, std::vector<ir::Expr>& facts) {
  Interval gaps = Interval::empty();
  for (std::size_t at = 0; at < a.values.size(); ++at)
    gaps = join(gaps, Interval::point(a.values[at] - b.values[at]));
  if (gaps.is_empty()) return;
  if (abs(*gaps.high) <= slack)
    facts.push_back(*gaps.high == -1 ? less(a.term, b.term)
                                     : less_equal(a.term, b.term + ir::Expr::constant(*gaps.high)));
  if (abs(*gaps.low) <= slack)
    facts.push_back(*gaps.low == 1 ? less(b.term, a.term)
                                   : less_equal(b.term + ir::Expr::constant(*gaps.low), a.term));
}

std::vector<std::vector<ir::Expr>> variants_of(const ir::Expr& comparison) {
  const ir::Expr& a = comparison[0];
  const ir::Expr& b = comparison[1];
  const bool is_order = comparison.op() == ir::Op::less || comparison.op() == ir::Op::less_equal;
  if (!is_order)
    return {{equal(a, b), less(a, b), less(b, a), less_equal(a, b), less_equal(b, a)}, {not_equal(a, b)}};
  const ir::Expr one = ir::Expr::constant(1);
  return {{less(a, b), less_equal(a, b), less_equal(a, b + one)},
          {less(b, a), less_equal(b, a), less_equal(b, a + one)}};
}

}  // namespace stratify::analysis::lemmas
