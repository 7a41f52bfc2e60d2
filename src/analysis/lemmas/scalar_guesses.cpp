#include "analysis/lemmas/guesses.h"

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;

constexpr unsigned highest_degree = 6;
constexpr std::size_t most_implicit_monomials = 70;
constexpr std::size_t most_cases = 80;

Integer total_size(const Column& column) {
  Integer sum;
  for (const Integer& value : column.values) sum += abs(value);
  return sum;
}

/// Powers of a variable with few values repeat, and say nothing.
bool has_many_values(const Column& column) { return distinct_values(column) > 3; }

/// Equations of which no variable is the subject, such as `p*s - r*q == 1` (Buchberger and Möller).
void add_implicit(const Evidence& evidence, const std::vector<Column>& variables, std::vector<Expr>& facts) {
  const std::size_t most = std::min(most_implicit_monomials, evidence.rows.size() / 2);
  for (const unsigned degree : {2, 3}) {
    const std::size_t before = facts.size();
    Basis basis = evidence.basis({});
    for (const Column& monomial : monomials(variables, degree, most)) {
      evidence.budget().spend(evidence.rows.size() * basis.size() / 8);
      if (basis.add(monomial)) continue;
      if (const std::optional<Expr> equation = basis.express(monomial)) facts.push_back(*equation);
    }
    if (facts.size() > before) return;
  }
}

bool is_over(const Expr& term, const std::vector<Expr>& variables) {
  return std::ranges::all_of(ir::variables_of(term), [&](VarId id) {
    return std::ranges::any_of(variables, [&](const Expr& variable) { return variable.id() == id; });
  });
}

void add_comparisons(const Evidence& evidence, const Clues& clues, std::vector<Expr>& facts) {
  for (const Expr& comparison : clues.comparisons) {
    const bool is_plain = comparison[0].operands().empty() && comparison[1].operands().empty();
    if ((is_plain && comparison.op() != ir::Op::not_equal && comparison.op() != ir::Op::equal) ||
        reads_table(comparison) || !evidence.column(comparison))
      continue;
    for (const std::vector<Expr>& family : variants_of(comparison)) {
      const auto found =
          std::ranges::find_if(family, [&](const Expr& fact) { return evidence.bears_out(fact); });
      // That two values never met is mostly chance.
      if (found != family.end() && found->op() != ir::Op::not_equal &&
          (!is_plain || found->op() != ir::Op::equal))
        add_new(facts, *found);
    }
  }
  for (const Expr& goal : clues.goals) {
    if ((goal.is_logical() || reads_table(goal)) && goal.is_deterministic() && evidence.bears_out(goal))
      add_new(facts, goal);
  }
}

/// Runs are too small to wrap round, so an unsigned variable also gets the equation modulo its type.
void add_equation(const Expr& equation, std::vector<Expr>& facts) {
  facts.push_back(equation);
  const ir::Type type = equation[0].type();
  if (equation.op() == ir::Op::equal && !type.is_signed && type.bits > 1 && !equation[1].operands().empty())
    facts.push_back(equal(equation[0], Expr::convert(equation[1], type)));
}

std::optional<Expr> closed_form(const Evidence& evidence, const Column& result,
                                std::vector<Column> parameters) {
  if (std::optional<Expr> linear = evidence.closed_form(result, parameters, 1)) return linear;
  std::erase_if(parameters, std::not_fn(has_many_values));
  return evidence.closed_form(result, parameters, 3);
}

std::vector<Expr> cases_of(const std::vector<Expr>& parameters, const Clues& clues) {
  std::vector<Expr> tests;
  for (const Expr& comparison : clues.comparisons) {
    if (!is_over(comparison, parameters)) continue;
    add_new(tests, comparison);
    add_new(tests, logical_not(comparison));
  }
  std::vector<Expr> cases = tests;
  for (const Expr& parameter : parameters) {
    for (Integer value = 0; value <= std::max(clues.largest_constant, Integer(2)); value += 1) {
      add_new(cases, less_equal(Expr::constant(value), parameter));
      if (value < 4) add_new(cases, equal(parameter, Expr::constant(value)));
    }
    for (const Integer& modulus : clues.moduli) {
      for (Integer rest = 0; rest < modulus; rest += 1)
        add_new(cases, equal(Expr::make(ir::Op::remainder, {parameter, Expr::constant(modulus)}),
                             Expr::constant(rest)));
    }
  }
  for (int low = 0; parameters.size() == 2 && low < 4; ++low)
    cases.push_back(logical_and(less(Expr::constant(low % 2), parameters[0]),
                                less(Expr::constant(low / 2), parameters[1])));
  for (std::size_t a = 0; a < tests.size(); ++a) {
    for (std::size_t b = 0; b < a && cases.size() < most_cases; ++b) {
      if (ir::variables_of(tests[a]) != ir::variables_of(tests[b]))
        cases.push_back(logical_and(tests[a], tests[b]));
    }
  }
  return cases;
}

}  // namespace

ScalarGuesses guess_scalars(const Evidence& evidence, const std::vector<Expr>& variables,
                            const std::vector<Expr>& sums, const Clues& clues) {
  std::vector<Column> columns = evidence.columns(variables);
  std::ranges::sort(columns, {},
                    [](const Column& column) { return std::pair(total_size(column), column.term.id()); });
  const std::vector<Column> sum_columns = evidence.columns(sums);
  ScalarGuesses result;
  std::vector<Column> independent;
  std::vector<Column> varied;
  for (const Column& column : columns) {
    std::optional<Expr> equation = evidence.closed_form(column, independent, 1);
    if (!equation && has_many_values(column)) equation = evidence.closed_form(column, varied, highest_degree);
    if (equation) {
      add_equation(*equation, result.facts);
      continue;
    }
    if (!sums.empty() && clues.accumulators.contains(column.term.id()))
      equation = evidence.closed_form(column, independent, 1, sum_columns);
    if (equation) result.facts.push_back(*equation);
    independent.push_back(column);
    if (has_many_values(column)) varied.push_back(column);
    result.independent.push_back(column.term);
  }
  add_implicit(evidence, varied, result.facts);
  const Column zero{Expr(), std::vector<Integer>(evidence.rows.size())};
  for (std::size_t a = 0; a < independent.size(); ++a) {
    add_orders(independent[a], zero, 1, result.facts);
    for (std::size_t b = 0; b < a; ++b) add_orders(independent[a], independent[b], 1, result.facts);
  }
  add_comparisons(evidence, clues, result.facts);
  return result;
}

std::vector<Expr> guess_cases(const Evidence& evidence, const std::vector<Expr>& parameters,
                              const std::vector<Expr>& results, const Clues& clues) {
  std::vector<Expr> facts;
  std::vector<Expr> cases = cases_of(parameters, clues);
  cases.insert(cases.begin(), Expr::constant(1));
  std::vector<Expr> general;
  for (const Expr& guard : cases) {
    const Evidence some = evidence.where(guard);
    if (some.rows.empty()) continue;
    std::vector<Column> given = some.columns(parameters);
    std::erase_if(given, [](const Column& column) { return distinct_values(column) == 1; });
    std::vector<Expr> found;
    for (const Column& result : some.columns(results)) {
      if (const std::optional<Expr> equation = closed_form(some, result, given))
        add_equation(*equation, found);
      found.push_back(less_equal(Expr::constant(std::ranges::min(result.values)), result.term));
      for (const Column& parameter : given) add_orders(result, parameter, 3, found);
    }
    for (const Expr& fact : found) {
      if (std::ranges::count(general, fact) == 0) facts.push_back(implies(guard, fact));
    }
    if (guard.is_integer_constant()) general = found;
  }
  return facts;
}

}  // namespace stratify::analysis::lemmas
