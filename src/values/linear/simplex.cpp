// Lemke's dual simplex method, on machine integers. Each of its steps gives a valid bound, so it may stop
// wherever the numbers or the work grow too large.

#include "values/linear/simplex.h"

namespace stratify::values {
namespace {

constexpr std::size_t most_columns = 24;
/// A pivot multiplies two numbers of these sizes.
constexpr std::int64_t largest_entry = 1 << 20;
constexpr Wide largest_constant = Wide{1} << 104;

/// Each column is a variable that is not negative. At first it is the distance of a term from the bound that
/// makes the goal least.
class Tableau {
 public:
  explicit Tableau(const System& system) : system_(system) {}

  Wide minimise(const Form& form, Wide enough) {
    goal_ = *row_of(form, true);
    if (goal_.constant >= enough || width_ == 0) return goal_.constant;
    if (!may_improve(form)) return goal_.constant;
    gather();
    drop_loose_columns();
    if (rows_.empty()) return goal_.constant;
    for (std::size_t left = 2 * width_ + 4; left > 0 && bound() < enough; --left) {
      const auto broken = std::ranges::min_element(rows_, {}, &Row::constant);
      if (broken->constant >= 0) break;
      const std::size_t column = entering(*broken);
      if (column == width_) return Ints::infinity;
      if (!pivot(*broken, column)) break;
    }
    return bound();
  }

 private:
  /// Is not negative.
  struct Row {
    Wide constant = 0;
    std::array<std::int32_t, most_columns> entries{};
  };
  struct Column {
    Term term;
    Span span;
    bool is_from_top;
    std::size_t place;  ///< A term with one value has none.
  };

  Wide bound() const { return scale_ == 1 ? goal_.constant : -floor_divide(-goal_.constant, scale_); }

  /// Nothing if the columns do not suffice.
  std::optional<Row> row_of(const Form& form, bool is_goal) {
    Row row{form.constant()};
    for (const auto& [term, factor] : form.entries()) {
      auto column = std::ranges::find(columns_, term, &Column::term);
      if (column == columns_.end()) {
        const Span span = system_.spans(term);
        if (!span.is_point() && width_ == most_columns) return std::nullopt;
        column = columns_.insert(column, {term, span, is_goal && factor < 0, width_});
        width_ += span.is_point() ? 0 : 1;
        marks_ |= span.is_point() ? 0 : term.mark();
      }
      row.constant += factor * (column->is_from_top ? column->span.high : column->span.low);
      if (column->span.is_point()) continue;
      row.entries[column->place] = static_cast<std::int32_t>(column->is_from_top ? -factor : factor);
      widths_[column->place] = column->span.high - column->span.low;
      ++uses_[column->place];
    }
    return row;
  }

  /// Whether some fact bounds a term of the goal from the side that matters.
  bool may_improve(const Form& goal) const {
    const auto helps = [&](const Fact& fact) {
      return (fact.form.marks() & marks_) != 0 &&
             std::ranges::any_of(goal.entries(), [&](const Form::Entry& entry) {
               const std::int64_t product = entry.factor * fact.form.factor_of(entry.term);
               return product > 0 || (product < 0 && fact.is_equality);
             });
    };
    return std::ranges::any_of(system_.facts, helps) || std::ranges::any_of(system_.more, helps);
  }

  /// A term that only one fact has may as well be at the bound that suits the fact.
  void drop_loose_columns() {
    for (std::size_t at = 0; at < width_; ++at) {
      if (uses_[at] != 1 || goal_.entries[at] != 0) continue;
      for (Row& row : rows_) row.constant += std::max(std::exchange(row.entries[at], 0), 0) * widths_[at];
    }
  }

  /// Takes the facts that are connected with the goal, the nearest first.
  void gather() {
    boost::container::small_vector<const Fact*, 64> left;
    for (const std::span<const Fact> facts : {system_.more, system_.facts}) {
      for (const Fact& fact : facts) {
        if (!fact.is_disequality) left.push_back(&fact);
      }
    }
    for (std::uint64_t seen = 0; std::exchange(seen, marks_) != marks_;) {
      const auto is_taken = [&](const Fact* fact) {
        if ((fact->form.marks() & seen) == 0) return false;
        if (const std::optional<Row> row = row_of(fact->form, false)) {
          rows_.push_back(*row);
          if (fact->is_equality) rows_.push_back(negated(*row));
        }
        return true;
      };
      left.erase(std::remove_if(left.begin(), left.end(), is_taken), left.end());
    }
    system_.machine.steps += 2 + rows_.size() / 2;
  }

  static Row negated(Row row) {
    row.constant = -row.constant;
    for (std::int32_t& entry : row.entries) entry = -entry;
    return row;
  }

  /// The column that mends a row at the least cost to the goal, whose entries thus stay positive.
  std::size_t entering(const Row& row) const {
    std::size_t best = width_;
    for (std::size_t at = 0; at < width_; ++at) {
      if (row.entries[at] > 0 && (best == width_ || std::int64_t{goal_.entries[at]} * row.entries[best] <
                                                        std::int64_t{goal_.entries[best]} * row.entries[at]))
        best = at;
    }
    return best;
  }

  /// The value of the row becomes the column's variable. False if the numbers allow no further step.
  bool pivot(Row& broken, std::size_t column) {
    const Row by = broken;
    const std::int64_t unit = by.entries[column];
    // Tells whether the row is still small. If not, it is left as it was.
    const auto rewrite = [&](Row& row) {
      const std::int64_t factor = row.entries[column];
      std::array<std::int64_t, most_columns> entries;
      std::int64_t largest = 0;
      for (std::size_t at = 0; at < width_; ++at) {
        entries[at] = at == column ? factor : unit * row.entries[at] - factor * by.entries[at];
        largest = std::max(largest, std::abs(entries[at]));
      }
      const Wide constant = unit * row.constant - Wide{factor} * by.constant;
      if (largest > largest_entry || constant < -largest_constant || constant > largest_constant)
        return false;
      row.constant = constant;
      std::copy_n(entries.begin(), width_, row.entries.begin());
      return true;
    };
    if (goal_.entries[column] != 0) {
      if (scale_ * unit > largest_entry || !rewrite(goal_)) return false;
      scale_ *= unit;
    }
    // The bounds of the old variable take the place of the row.
    broken = {};
    broken.entries[column] = 1;
    if (const Wide width = std::exchange(widths_[column], Span::beyond); width < Span::largest) {
      rows_.push_back({width});
      rows_.back().entries[column] = -1;
    }
    system_.machine.steps += 1 + rows_.size() / 16;
    return std::ranges::all_of(rows_, [&](Row& row) { return row.entries[column] == 0 || rewrite(row); });
  }

  const System& system_;
  boost::container::small_vector<Column, 32> columns_;
  std::size_t width_ = 0;
  /// By column: the upper bound, which only needs a row once the variable has left zero; and how many forms
  /// have it.
  std::array<Wide, most_columns> widths_{};
  std::array<std::uint8_t, most_columns> uses_{};
  std::uint64_t marks_ = 0;
  boost::container::small_vector<Row, 64> rows_;
  Row goal_;  ///< The form times `scale_`.
  std::int64_t scale_ = 1;
};

}  // namespace

Wide System::least(const Form& form, Wide enough) const {
  static_assert(Form::most_terms <= most_columns);
  ++machine.steps;
  if (!form.is_small()) return -Ints::infinity;
  const Wide bound = Tableau(*this).minimise(form, enough);
  return bound < -Span::largest ? -Ints::infinity : bound;
}

Ints System::range(const Form& form) const {
  const Wide low = least(form);
  const Wide high = low == Ints::infinity ? -Ints::infinity : -least(-form);
  return low > high || low == Ints::infinity || high == -Ints::infinity ? Ints() : Ints::range(low, high);
}

}  // namespace stratify::values
