#include "domains/simplex.h"

#include "domains/budget.h"
#include "domains/factors.h"
#include "domains/rows.h"

namespace stratify::domains {
namespace {

enum class Outcome { reached, unbounded, optimal, gave_up };

/// A dictionary with integer rows. Each reads `divisor * basic = constant + sum of a_j * column_j`, and row 0
/// is the objective. Once the problem's own variables are eliminated, every other row and every column is
/// the slack of an inequality, so it must not be negative.
template <typename N>
class Tableau {
 public:
  Tableau(std::span<const Constraint> constraints, const LinearExpr& objective, const VarSet& variables,
          std::size_t pivots)
      : rows_(first_column + variables.size()),
        column_labels_(rows_.width(), unlabelled),
        pivots_left_(pivots) {
    const auto append = [&](const LinearExpr& expr) {
      row_labels_.push_back(rows_.size());
      N* row = rows_.append();
      row[divisor] = 1;
      row[constant] = number_cast<N>(expr.constant());
      for (const auto& term : expr.terms())
        row[first_column + rank(variables, term.variable)] = number_cast<N>(term.coefficient);
    };
    append(objective);
    for (const bool is_equality : {false, true}) {
      first_equality_ = rows_.size();
      for (const Constraint& constraint : constraints)
        if (constraint.is_equality == is_equality) append(constraint.expr);
    }
  }

  Interval solve() {
    if (!eliminate_equalities()) return Interval::empty();
    eliminate_variables();
    // Each violated row is raised to zero in turn, and no satisfied row is given up for it.
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      const Outcome outcome = raise(row);
      if (outcome == Outcome::optimal) return Interval::empty();
      if (outcome == Outcome::gave_up) return Interval::all();
    }
    for (std::size_t column = first_column; column < rows_.width(); ++column)
      if (column_labels_[column] == unlabelled && rows_[0][column] != 0) return Interval::all();
    Interval result;
    if (raise(0) == Outcome::optimal) result.high = floor_divide(rows_[0][constant], rows_[0][divisor]);
    negate(rows_[0] + constant, rows_.width() - constant);
    if (raise(0) == Outcome::optimal) result.low = -floor_divide(rows_[0][constant], rows_[0][divisor]);
    return result.is_empty() ? Interval::empty() : result;
  }

 private:
  static constexpr std::size_t divisor = 0;
  static constexpr std::size_t constant = 1;
  static constexpr std::size_t first_column = 2;
  static constexpr std::size_t unlabelled = SIZE_MAX;

  /// Exchanges the basic variable of a row with a column.
  void pivot(std::size_t at, std::size_t column) {
    const std::size_t width = rows_.width();
    N* solved = rows_[at];
    N scale = std::exchange(solved[column], -solved[divisor]);
    solved[divisor] = 0;
    if (scale > 0) {
      negate(solved, width);
    } else {
      scale = -scale;
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      N* row = rows_[i];
      if (i == at || row[column] == 0) continue;
      const N factor = std::exchange(row[column], N());
      combine(row, scale, row, factor, solved, width);
      odometer() += 2 * width * step_cost<N>;
    }
    solved[divisor] = std::move(scale);
    std::swap(row_labels_[at], column_labels_[column]);
  }

  void remove_row(std::size_t row) {
    rows_.remove(row);
    row_labels_[row] = row_labels_.back();
    row_labels_.pop_back();
  }

  /// False if the equalities contradict each other.
  bool eliminate_equalities() {
    for (std::size_t last = rows_.size(); last-- > first_equality_; remove_row(last)) {
      const N* row = rows_[last];
      std::size_t best = 0;
      for (std::size_t column = first_column; column < rows_.width(); ++column)
        if (row[column] != 0 && (best == 0 || row[column] == 1 || row[column] == -1)) best = column;
      if (best == 0) {
        if (row[constant] != 0) return false;
        continue;
      }
      pivot(last, best);
      for (std::size_t i = 0; i < last; ++i) rows_[i][best] = 0;
    }
    return true;
  }

  /// A variable of any sign constrains nothing once it is basic, so its row goes. The sparsest row is used.
  void eliminate_variables() {
    for (std::size_t column = first_column; column < rows_.width(); ++column) {
      std::size_t best = 0;
      std::ptrdiff_t most_zeros = -1;
      for (std::size_t i = 1; i < rows_.size(); ++i) {
        if (rows_[i][column] == 0) continue;
        const std::ptrdiff_t zeros = std::count(rows_[i] + first_column, rows_[i + 1], 0);
        if (zeros > most_zeros) best = i;
        most_zeros = std::max(most_zeros, zeros);
      }
      if (best == 0) continue;
      pivot(best, column);
      remove_row(best);
    }
  }

  /// The steepest column that raises the row or, by Bland's rule, the first; zero if there is none.
  std::size_t entering(const N* row, bool by_bland) const {
    std::size_t best = 0;
    for (std::size_t column = first_column; column < rows_.width(); ++column) {
      if (row[column] <= 0) continue;
      if (best == 0 || (by_bland ? column_labels_[column] < column_labels_[best] : row[column] > row[best]))
        best = column;
    }
    return best;
  }

  /// The satisfied row that first reaches zero as the column grows; zero if there is none.
  std::size_t leaving(std::size_t column) const {
    std::size_t best = 0;
    for (std::size_t i = 1; i < rows_.size(); ++i) {
      const N* row = rows_[i];
      if (row[column] >= 0 || row[constant] < 0) continue;
      const int order = best == 0 ? 1
                                  : compare_products(row[constant], rows_[best][column],
                                                     rows_[best][constant], row[column]);
      if (order > 0 || (order == 0 && row_labels_[i] < row_labels_[best])) best = i;
    }
    return best;
  }

  /// Maximises the objective, or raises another row until it is not negative. Only pivots that make no
  /// progress can cycle, so only they are followed by Bland's rule.
  Outcome raise(std::size_t target) {
    const N* row = rows_[target];
    for (bool stalled = false; target == 0 || row[constant] < 0;) {
      const std::size_t column = entering(row, stalled);
      if (column == 0) return Outcome::optimal;
      std::size_t at = leaving(column);
      if (target == 0 && at == 0) return Outcome::unbounded;
      if (target != 0 && (at == 0 || compare_products(row[constant], rows_[at][column], rows_[at][constant],
                                                      row[column]) <= 0))
        at = target;
      if (pivots_left_ == 0) return Outcome::gave_up;
      --pivots_left_;
      stalled = rows_[at][constant] == 0;
      pivot(at, column);
    }
    return Outcome::reached;
  }

  Matrix<N> rows_;
  std::vector<std::size_t> row_labels_;
  /// A column with no label is free, and zero in all but the objective.
  std::vector<std::size_t> column_labels_;
  std::size_t first_equality_ = 0;
  std::size_t pivots_left_;
};

}  // namespace

Interval bounds(std::span<const Constraint> constraints, const LinearExpr& expr, std::size_t pivots) {
  VarSet variables = expr.variables();
  bool is_wide = !fits_words(expr);
  for (const Constraint& constraint : constraints) {
    for (const auto& term : constraint.expr.terms()) insert(variables, term.variable);
    is_wide = is_wide || !fits_words(constraint.expr);
  }
  return exactly(is_wide,
                 [&]<typename N>() { return Tableau<N>(constraints, expr, variables, pivots).solve(); });
}

bool is_infeasible(std::span<const Constraint> constraints, std::size_t pivots) {
  return bounds(constraints, LinearExpr(), pivots).is_empty();
}

}  // namespace stratify::domains
