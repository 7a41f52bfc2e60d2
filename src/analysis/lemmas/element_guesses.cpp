#include "analysis/lemmas/guesses.h"
#include "analysis/relational/linear_form.h"

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;
using ir::Op;

constexpr std::size_t most_ends = 14;
constexpr int longest_range = 5000;
constexpr std::size_t most_rows = 260;
constexpr std::size_t most_partners = 10;
constexpr std::size_t most_scaled_partners = 4;
/// A longer one has been fitted to chance.
constexpr std::uint32_t largest_closed_form = 40;
constexpr std::size_t most_facts_per_table = 24;

/// The indices from one end to just before another, perhaps only those with one residue.
struct Range {
  const Column* low;
  const Column* high;
  Integer modulus;
  Integer residue;
  Integer size;  ///< In all samples together.
  bool is_internal;

  Integer first(std::size_t row) const {
    return low->values[row] + modulo(residue - low->values[row], modulus);
  }
  Integer count(std::size_t row) const {
    return std::max(ceil_divide(high->values[row] - first(row), modulus), Integer(0));
  }

  bool is_mostly_empty() const {
    std::size_t filled = 0;
    for (std::size_t row = 0; row < low->values.size(); ++row) filled += count(row) > 0 ? 1 : 0;
    return 2 * filled < low->values.size();
  }

  bool holds(std::size_t row, const Integer& index) const {
    return low->values[row] <= index && index < high->values[row] && modulo(index, modulus) == residue;
  }

  /// Whether it lies in the other in each sample.
  bool is_within(const Range& other) const {
    if (!(modulus % other.modulus).is_zero() || residue % other.modulus != other.residue) return false;
    for (std::size_t row = 0; row < low->values.size(); ++row) {
      if (count(row) > 0 && (first(row) < other.low->values[row] ||
                             first(row) + (count(row) - 1) * modulus >= other.high->values[row]))
        return false;
    }
    return true;
  }

  Expr condition() const {
    Expr inside = logical_and(less_equal(low->term, each_index()), less(each_index(), high->term));
    if (modulus == 1) return inside;
    const Expr shifted = each_index() - Expr::constant(residue);
    return logical_and(inside, equal(Expr::make(Op::remainder, {shifted, Expr::constant(modulus)}), Expr()));
  }
};

/// For an index `v + rest`, each such variable with the value that makes the index the quantified one.
std::vector<std::pair<VarId, Expr>> solutions_of(const Expr& index) {
  std::vector<std::pair<VarId, Expr>> result;
  const std::optional<LinearExpr> form = linear_guess(index);
  if (!form) return result;
  for (const auto& [variable, coefficient] : form->terms()) {
    const Expr rest = substitute(index, variable, Expr());
    if (abs(coefficient) == 1)
      result.emplace_back(variable, coefficient == 1 ? each_index() - rest : rest - each_index());
  }
  return result;
}

/// Whether a term uses a variable that the translation made up, which may agree with the program's own by
/// chance.
bool is_internal(const Expr& term, const ir::NumericProgram& program) {
  return std::ranges::any_of(ir::variables_of(term),
                             [&](VarId id) { return program.variables[id].name.empty(); });
}

class ElementGuesser {
 public:
  ElementGuesser(const Evidence& evidence, const ir::NumericProgram& program, VarId table,
                 const std::vector<Expr>& scalars, const Clues& clues)
      : evidence_(evidence),
        program_(program),
        table_(table),
        element_(Expr::read(table, program.variables[table].type, each_index())),
        scalars_(scalars),
        clues_(clues) {
    find_partners();
    for (const std::vector<Expr>* conditions : {&clues.goals, &clues.tests}) {
      for (const Expr& condition : *conditions) generalise(condition, conditions == &clues.goals);
    }
  }

  std::vector<Expr> run(const std::vector<Column>& ends) && {
    const std::vector<Range> ranges = ranges_between(ends);
    const bool is_untouched = std::ranges::all_of(evidence_.rows, [&](const Evidence::Row& row) {
      const Contents& contents = *row.sample->tables.at(table_);
      return contents.written.empty() && contents.pool.size() > 1;
    });
    for (const Range& range : ranges) {
      if (facts_.size() < most_facts_per_table && !is_untouched && !is_closed(range) &&
          fit(range, rows_in(range)))
        closed_.push_back(range);
    }
    for (const Range& range : ranges) {
      if (facts_.size() < most_facts_per_table && !is_flag() && !is_closed(range)) study(range);
    }
    return std::move(facts_);
  }

 private:
  /// Whether the table says which elements of another are initialised.
  bool is_flag() const { return element_.type().bits == 1 && program_.variables[table_].name.empty(); }

  bool is_closed(const Range& range) const {
    evidence_.budget().spend(closed_.size() * evidence_.rows.size() / 4);
    return std::ranges::any_of(closed_, [&](const Range& other) { return range.is_within(other); });
  }

  /// Whether the runs use the elements of the range, as a rule.
  bool is_used(const Range& range) const {
    std::size_t inside = 0;
    std::size_t outside = 0;
    for (std::size_t row = 0; row < evidence_.rows.size(); ++row) {
      const Interval indices{range.first(row), range.first(row) + (range.count(row) - 1) * range.modulus};
      if (!indices.is_empty())
        ++(leq(indices, *evidence_.rows[row].sample->tables.at(table_)->extent) ? inside : outside);
    }
    return inside > 2 * outside;
  }

  bool is_defined(const Expr& term) const {
    return evidence_.rows.front().sample->value(term, 1).has_value();
  }

  /// The elements that the program uses together with one of this table.
  void find_partners() {
    for (const auto& [other, contents] : evidence_.rows.front().sample->tables) {
      if (other != table_ && program_.variables[other].type.bits > 1)
        partners_.push_back(Expr::read(other, program_.variables[other].type, each_index()));
    }
    for (const Expr& own : clues_.indices.at(table_)) {
      for (const auto& [variable, value] :
           own.op() == Op::variable ? solutions_of(own) : decltype(solutions_of(own))()) {
        for (const auto& [other, indices] : clues_.indices) {
          for (const Expr& index : indices) {
            const Expr partner =
                Expr::read(other, program_.variables[other].type, substitute(index, variable, value));
            if (partner[0] != index && partner != element_ && program_.variables[other].type.bits > 1 &&
                partners_.size() < most_partners && is_defined(partner))
              add_new(partners_, partner);
          }
        }
      }
    }
  }

  /// Turns a condition on one element into one on each.
  void generalise(const Expr& condition, bool is_goal) {
    if (!condition.is_deterministic()) return;
    for_each_node(condition, [&](const Expr& node) {
      if (node.op() != Op::read || node.id() != table_) return;
      std::vector<Expr> forms{
          ir::rewrite(condition, [&](const Expr& each) { return each == node ? element_ : each; })};
      for (const auto& [variable, value] : solutions_of(node[0]))
        forms.push_back(substitute(forms.front(), variable, value));
      if (forms.size() > 1) forms.erase(forms.begin());
      for (const Expr& form : forms) {
        if (!is_defined(form) || (!is_goal && !form.is_condition())) continue;
        for (const std::vector<Expr>& family :
             is_goal ? std::vector<std::vector<Expr>>(1, {form}) : variants_of(form)) {
          if (std::ranges::count(predicates_, family) == 0) predicates_.push_back(family);
        }
      }
    });
  }

  /// The largest first.
  std::vector<Range> ranges_between(const std::vector<Column>& ends) const {
    std::set<Integer> moduli = clues_.moduli;
    moduli.insert(1);
    std::vector<Range> ranges;
    for (const Integer& modulus : moduli) {
      for (Integer residue = 0; residue < modulus; residue += 1) {
        for (const Column& low : ends) {
          for (const Column& high : ends) {
            Range range{&low,    &high, modulus,
                        residue, 0,     is_internal(low.term, program_) || is_internal(high.term, program_)};
            for (std::size_t row = 0; row < low.values.size(); ++row) range.size += range.count(row);
            if (range.size > 0 && is_used(range)) ranges.push_back(std::move(range));
          }
          evidence_.budget().spend(ends.size() * low.values.size());
        }
      }
    }
    std::ranges::sort(ranges, {}, [](const Range& range) {
      return std::tuple(range.is_internal, range.modulus, -range.size, range.residue, range.low, range.high);
    });
    return ranges;
  }

  /// The ends of the range in each sample, and some indices between.
  Evidence rows_in(const Range& range) const {
    std::vector<Evidence::Row> rows;
    for (std::size_t row = 0; row < evidence_.rows.size(); ++row) {
      const Integer count = range.count(row);
      if (count.is_zero()) continue;
      for (const Integer& step :
           std::set<Integer>{0, count - 1, Integer(row * 7 + 1) % count, Integer(row * 13 + 2) % count})
        rows.push_back({evidence_.rows[row].sample, range.first(row) + step * range.modulus});
    }
    evidence_.budget().spend(4 * rows.size());
    return {std::move(rows), evidence_.budget()};
  }

  static Evidence thinned(const Evidence& evidence) {
    Evidence result = evidence;
    if (evidence.rows.size() <= most_rows) return result;
    result.rows.clear();
    for (std::size_t at = 0; at < most_rows; ++at)
      result.rows.push_back(evidence.rows[at * evidence.rows.size() / most_rows]);
    return result;
  }

  /// Whether the fact is known of a range around this one.
  bool is_known(const Range& range, const Expr& fact) const {
    return std::ranges::any_of(
        known_, [&](const auto& entry) { return entry.second == fact && range.is_within(entry.first); });
  }

  void claim(const Range& range, const Expr& fact) {
    if (fact.is_integer_constant() || is_known(range, fact)) return;
    known_.emplace_back(range, fact);
    facts_.push_back(implies(range.condition(), fact));
  }

  /// True if the elements are a polynomial in the index and the scalars, so that nothing else is worth
  /// saying.
  bool fit(const Range& range, const Evidence& all) {
    if (is_flag()) {
      const Expr is_set = equal(element_, Expr::constant(1));
      if (all.bears_out(is_set)) claim(range, is_set);
      return is_known(range, is_set);
    }
    const Evidence some = thinned(all);
    const Column elements = *some.column(element_);
    std::vector<Expr> terms = scalars_;
    terms.insert(terms.begin(), each_index());
    std::vector<Column> variables;
    Basis linear = some.basis({});
    for (Column& column : some.columns(terms)) {
      if (linear.add(column)) variables.push_back(std::move(column));
    }
    const auto try_form = [&](unsigned degree, const std::vector<Column>& extra) {
      const std::optional<Expr> equation = some.closed_form(elements, variables, degree, extra);
      if (!equation || equation->size() > largest_closed_form || !all.bears_out(*equation)) return false;
      claim(range, *equation);
      return true;
    };
    if (try_form(1, {}) || (distinct_values(elements) > 3 && try_form(3, {}))) return true;
    if (std::ranges::any_of(related_, [&](const Range& other) { return range.is_within(other); }))
      return false;
    std::vector<Column> partners = some.columns(partners_);
    if (!partners.empty() && try_form(1, partners)) related_.push_back(range);
    if (partners.size() > most_scaled_partners || (!related_.empty() && range.is_within(related_.back())))
      return false;
    for (std::size_t at = 0, count = partners.size(); at < count; ++at) {
      for (std::size_t variable = 0; variable < variables.size() && variable < 4; ++variable)
        partners.push_back(variables[variable] * partners[at]);
    }
    if (!partners.empty() && try_form(1, partners)) related_.push_back(range);
    return false;
  }

  void study(const Range& range) {
    const Evidence all = rows_in(range);
    const auto has_closed_form = [&](const Evidence::Row& row) {
      const auto at = static_cast<std::size_t>(row.sample - evidence_.rows.front().sample);
      return std::ranges::any_of(closed_, [&](const Range& other) { return other.holds(at, row.index); });
    };
    if (std::ranges::all_of(all.rows, has_closed_form)) return;
    for (const std::vector<Expr>& family : predicates_) {
      const auto found = std::ranges::find_if(family, [&](const Expr& fact) { return all.bears_out(fact); });
      const bool is_trivial = found != family.end() && found->op() == Op::equal &&
                              (*found)[0].op() == Op::read && (*found)[1].op() == Op::read &&
                              (*found)[0].id() == (*found)[1].id() && range.size <= evidence_.rows.size();
      if (found != family.end() && !is_trivial) claim(range, *found);
    }
    if (range.modulus != 1 || range.size <= evidence_.rows.size() || range.is_mostly_empty()) return;
    std::vector<Expr> terms = scalars_;
    terms.insert(terms.begin(), {Expr(), each_index()});
    const Column elements = *all.column(element_);
    const bool is_tiny = std::ranges::max(elements.values) <= 1;
    for (const Column& other : all.columns(terms)) {
      std::vector<Expr> orders;
      if (!is_tiny || other.term.is_integer_constant()) add_orders(elements, other, 1, orders);
      // A tighter bound on a part of a range is mostly an accident of the samples.
      for (const Expr& order : orders) {
        const Expr kind = less_equal(order[0] == element_ ? element_ : other.term,
                                     order[0] == element_ ? other.term : element_);
        if (std::ranges::any_of(ordered_, [&](const auto& entry) {
              return entry.second == kind && range.is_within(entry.first);
            }))
          continue;
        ordered_.emplace_back(range, kind);
        claim(range, order);
      }
    }
  }

  const Evidence& evidence_;
  const ir::NumericProgram& program_;
  VarId table_;
  Expr element_;
  const std::vector<Expr>& scalars_;
  const Clues& clues_;
  std::vector<Expr> partners_;
  std::vector<std::vector<Expr>> predicates_;  ///< Of each family, the first that holds is claimed.
  std::vector<Range> closed_;
  std::vector<Range> related_;
  std::vector<std::pair<Range, Expr>> known_;
  std::vector<std::pair<Range, Expr>> ordered_;
  std::vector<Expr> facts_;
};

}  // namespace

std::vector<Column> range_ends(const Evidence& evidence, const ir::NumericProgram& program,
                               const std::vector<Expr>& variables, const Clues& clues) {
  const Expr one = Expr::constant(1);
  std::vector<Expr> used;
  VarSet in_indices;
  for (const auto& [table, indices] : clues.indices) {
    for (const Expr& index : indices) {
      add_new(used, index);
      unite(in_indices, ir::variables_of(index));
    }
  }
  std::vector<Expr> terms{Expr()};
  for (const Expr& variable : variables) {
    if (contains(in_indices, variable.id())) terms.push_back(variable);
  }
  // Where an index ends up: with the bound of its loop in place of a counter, or with zero.
  std::vector<Expr> later;
  for (const Expr& comparison : clues.comparisons) {
    for (const std::size_t side : {0, 1}) {
      if (comparison[side].op() != Op::variable || !contains(in_indices, comparison[side].id())) continue;
      for (const Expr& index : used) {
        const Expr last = substitute(index, comparison[side].id(), comparison[1 - side]);
        if (last == index) continue;
        add_new(index.op() == Op::variable ? terms : later, last);
        if (comparison.op() == Op::less_equal) add_new(later, last + one);
        add_new(later, substitute(index, comparison[side].id(), Expr()));
      }
    }
  }
  // Without its column, `rows * width + j` is the end of a matrix.
  for (const Expr& end : later) {
    for (const std::size_t side : {0, 1}) {
      if (end.op() == Op::add && end[side].op() == Op::multiply && end[1 - side].op() == Op::variable)
        add_new(terms, end[side]);
    }
  }
  for (const Expr& index : used) add_new(terms, index);
  for (const Expr& index : used) add_new(terms, index + one);
  add_new(terms, one);
  terms.insert(terms.end(), later.begin(), later.end());
  const std::size_t first_doubtful = terms.size();
  terms.insert(terms.end(), variables.begin(), variables.end());
  std::vector<Column> result;
  for (std::size_t pass = 0; pass < 2 * terms.size(); ++pass) {
    const std::size_t index = pass % terms.size();
    if (is_internal(terms[index], program) != (pass >= terms.size())) continue;
    std::optional<Column> found = evidence.column(terms[index]);
    if (!found) continue;
    Column& column = *found;
    const bool is_far = std::ranges::any_of(column.values, [&](const Integer& value) {
      return abs(value) > longest_range || (value < -1 && index >= first_doubtful);
    });
    if (!reads_table(column.term) && !is_far && result.size() < most_ends &&
        std::ranges::count(result, column.values, &Column::values) == 0)
      result.push_back(std::move(column));
  }
  return result;
}

std::vector<Expr> guess_elements(const Evidence& evidence, const ir::NumericProgram& program, VarId table,
                                 const std::vector<Column>& ends, const std::vector<Expr>& scalars,
                                 const Clues& clues) {
  if (!clues.indices.contains(table)) return {};
  return ElementGuesser(evidence, program, table, scalars, clues).run(ends);
}

}  // namespace stratify::analysis::lemmas
