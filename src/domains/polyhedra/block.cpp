#include "domains/polyhedra/block.h"

namespace stratify::domains::polyhedra {
namespace {

std::variant<Cone<Word>, Cone<Integer>> narrowest(Cone<Integer> cone) {
  for (const System<Integer>* system : {&cone.constraints, &cone.generators})
    for (const Matrix<Integer>* rows : {&system->linear, &system->conic})
      if (!std::ranges::all_of(rows->entries(), fits_word)) return cone;
  return Cone<Word>(cone);
}

template <typename N>
LinearExpr read_row(const N* row, const VarSet& variables) {
  LinearExpr expr{Integer(row[0])};
  for (std::size_t i = 0; i < variables.size(); ++i)
    if (row[i + 1] != 0) expr.add_term(variables[i], row[i + 1]);
  return expr;
}

template <typename N>
bool have_same_rows(const Matrix<N>& a, const Matrix<N>& b) {
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size(); ++i)
    if (!std::equal(a[i], a[i + 1], b[i]) && b.find(a[i]) == b.size()) return false;
  return true;
}

struct ColumnTerm {
  std::size_t column;
  const Integer* coefficient;
};

template <typename N, typename Stored>
Extent extent_on(const System<Stored>& generators, const Scratch<ColumnTerm>& terms) {
  const auto value_at = [&](const Stored* generator) {
    N sum = 0;
    for (const auto& [column, coefficient] : terms)
      sum = plus(sum, times(number_cast<N>(*coefficient), number_cast<N>(generator[column])));
    return sum;
  };
  for (std::size_t i = 0; i < generators.linear.size(); ++i)
    if (value_at(generators.linear[i]) != 0) return {};
  // Both start as the infinity of the other side, which any vertex improves.
  std::pair<N, N> low{1, 0};
  std::pair<N, N> high{-1, 0};
  bool falls = false;
  bool rises = false;
  for (std::size_t i = 0; i < generators.conic.size(); ++i) {
    const N value = value_at(generators.conic[i]);
    const N divisor = number_cast<N>(generators.conic[i][0]);
    if (divisor == 0) {
      falls |= value < 0;
      rises |= value > 0;
      continue;
    }
    if (compare_products(value, low.second, low.first, divisor) < 0) low = {value, divisor};
    if (compare_products(value, high.second, high.first, divisor) > 0) high = {value, divisor};
  }
  Extent result;
  if (!falls) result.low = Ratio{low.first, low.second};
  if (!rises) result.high = Ratio{high.first, high.second};
  return result;
}

}  // namespace

Block::Block(VarSet variables, Cone<Integer> cone)
    : variables_(std::move(variables)), cone_(narrowest(std::move(cone))) {}

std::size_t Block::vertex_count() const {
  return visit([](const auto& cone) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < cone.generators.conic.size(); ++i) count += cone.generators.conic[i][0] != 0;
    return count;
  });
}

std::size_t Block::weight() const {
  return visit([](const auto& cone) { return cone.constraints.size() + cone.generators.size(); });
}

void Block::append_constraints(std::vector<Constraint>& constraints) const {
  visit([&](const auto& cone) {
    const auto& [equalities, inequalities] = cone.constraints;
    for (std::size_t i = 0; i < equalities.size(); ++i)
      constraints.push_back(Constraint::zero(read_row(equalities[i], variables_)));
    for (std::size_t i = 0; i < inequalities.size(); ++i)
      if (!cone.is_positivity(i))
        constraints.push_back(Constraint::at_least_zero(read_row(inequalities[i], variables_)));
  });
}

std::size_t Block::add_extent(const LinearExpr& expr, Extent& sum) const {
  Scratch<ColumnTerm> terms;
  std::size_t at = 0;
  for (const auto& term : expr.terms()) {
    while (at < variables_.size() && variables_[at] < term.variable) ++at;
    if (at < variables_.size() && variables_[at] == term.variable)
      terms.push_back({at + 1, &term.coefficient});
  }
  if (terms.empty()) return 0;
  sum += exactly(is_wide(), [&]<typename N>() {
    return visit([&](const auto& cone) { return extent_on<N>(cone.generators, terms); });
  });
  return terms.size();
}

bool Block::contains(const Block& other) const {
  return exactly(is_wide() || other.is_wide(), [&]<typename N>() {
    if constexpr (std::is_same_v<N, Word>) {
      return std::get<0>(cone_).contains(std::get<0>(other.cone_).generators);
    } else {
      const auto widened = [](const auto& cone) { return Cone<Integer>(cone); };
      return visit(widened).contains(other.visit(widened).generators);
    }
  });
}

bool Block::operator==(const Block& other) const {
  if (variables_ != other.variables_ || is_wide() != other.is_wide()) return false;
  return visit([&]<typename N>(const Cone<N>& mine) {
    const auto& theirs = std::get<Cone<N>>(other.cone_);
    return mine.generators.size() == theirs.generators.size() &&
           have_same_rows(mine.constraints.linear, theirs.constraints.linear) &&
           have_same_rows(mine.constraints.conic, theirs.constraints.conic);
  });
}

}  // namespace stratify::domains::polyhedra
