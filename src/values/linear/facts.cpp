#include "values/linear/facts.h"

#include "effort/budgets.h"

namespace stratify::values {
namespace {

/// Of the sums of pairs that take the place of the facts on a term.
constexpr std::size_t most_consequences = 16;
constexpr Wide most_steps = 8;

/// Whether each factor divides the larger ones, as the sizes of rows and elements do. Other facts are the
/// chance lines through a few points, and would crowd out the rest.
bool has_plain_factors(const Form& form) {
  return std::ranges::all_of(form.entries(), [&](const Form::Entry& a) {
    return std::abs(a.factor) == 1 || std::ranges::all_of(form.entries(), [&](const Form::Entry& b) {
             return a.factor % b.factor == 0 || b.factor % a.factor == 0;
           });
  });
}

/// False if the fact is of no use.
bool make_canonical(Fact& fact) {
  if (fact.form.size() == 0) return false;
  const std::int64_t divisor = fact.form.divisor();
  const bool is_about_zero = fact.is_equality || fact.is_disequality;
  if (divisor > 1 && is_about_zero && fact.form.constant() % divisor != 0) return false;
  fact.form.divide(divisor);
  if (!fact.form.is_small() || (!fact.is_equality && !has_plain_factors(fact.form))) return false;
  if (is_about_zero && fact.form.entries()[0].factor < 0) fact.form = -fact.form;
  return true;
}

}  // namespace

bool has_small_constant(const Fact& fact) {
  const auto step = [](const Form::Entry& entry) { return std::abs(entry.factor); };
  const Wide largest = most_steps * step(std::ranges::max(fact.form.entries(), {}, step));
  return -largest <= fact.form.constant() && fact.form.constant() <= largest;
}

bool is_worth_keeping(const Fact& fact, const Spans& spans) {
  if (fact.form.size() == 0) return false;
  const auto is_positive = [](const Form::Entry& entry) { return entry.factor > 0; };
  const bool compares = std::ranges::any_of(fact.form.entries(), is_positive) &&
                        !std::ranges::all_of(fact.form.entries(), is_positive);
  if (fact.is_disequality) return fact.form.size() > 1;
  if (fact.form.size() > 1 && (fact.is_equality || (compares && has_small_constant(fact)))) return true;
  return fact.form.least(spans) < 0 || (fact.is_equality && (-fact.form).least(spans) < 0);
}

void Facts::add(Fact fact) {
  if (!make_canonical(fact)) return;
  const auto is_weaker = [&](const Fact& known) {
    return !known.is_equality && !known.is_disequality && !fact.is_disequality &&
           (known.form.is_parallel_to(fact.form) ||
            (fact.is_equality && known.form.is_opposite_to(fact.form)));
  };
  for (const Fact& known : list()) {
    if (known == fact) return;
    if (known.is_disequality || fact.is_disequality) continue;
    const bool is_parallel = known.form.is_parallel_to(fact.form);
    if (!is_parallel && !known.form.is_opposite_to(fact.form)) continue;
    if (known.is_equality) return;
    if (fact.is_equality) continue;
    if (is_parallel && known.form.constant() <= fact.form.constant()) return;
    if (!is_parallel && known.form.constant() == -fact.form.constant()) return add({fact.form, true});
  }
  std::vector<Fact>& facts = edit(list_).facts;
  std::erase_if(facts, is_weaker);
  facts.push_back(std::move(fact));
  if (facts.size() <= effort::linear_facts) return;
  const auto weight = [](const Fact& one) { return one.is_equality ? 0 : one.form.size(); };
  facts.erase(std::ranges::max_element(facts, {}, weight));
}

// By an equality if there is one, and otherwise by Fourier and Motzkin's elimination.
void Facts::forget(Term term, Span span, const Spans& spans, Machine& machine) {
  const auto has_term = [&](const Fact& fact) { return fact.form.factor_of(term) != 0; };
  boost::container::small_vector<Fact, 8> removed;
  std::ranges::copy_if(list(), std::back_inserter(removed), has_term);
  if (removed.empty()) return;
  remove_if(has_term);
  machine.steps += 2 + 2 * removed.size();

  const auto keep = [&](Fact fact, bool is_relation) {
    if (make_canonical(fact) && (is_relation ? is_worth_keeping(fact, spans) : fact.form.least(spans) < 0))
      add(std::move(fact));
  };
  const auto keep_bounds = [&](const Form& by, bool is_equality) {
    const bool is_lower = by.factor_of(term) > 0;
    if (span.low >= -Span::largest && (is_equality || !is_lower))
      keep({(Form(term) - span.low).without(term, by)}, false);
    if (span.high <= Span::largest && (is_equality || is_lower))
      keep({(Form(span.high) - Form(term)).without(term, by)}, false);
  };
  const Fact& simplest = *std::ranges::min_element(removed, {}, [&](const Fact& fact) {
    return std::tuple(!fact.is_equality, std::abs(fact.form.factor_of(term)), fact.form.size());
  });
  if (simplest.is_equality) {
    for (const Fact& fact : removed) keep(fact.with(fact.form.without(term, simplest.form)), true);
    return keep_bounds(simplest.form, true);
  }
  const auto is_gap = [](const Fact& fact) { return fact.is_disequality; };
  removed.erase(std::remove_if(removed.begin(), removed.end(), is_gap), removed.end());
  std::size_t room = span.is_point() ? 0 : most_consequences;
  for (const Fact& lower : removed) {
    keep_bounds(lower.form, false);
    for (const Fact& upper : removed) {
      if (lower.form.factor_of(term) < 0 || upper.form.factor_of(term) > 0 || room == 0) continue;
      --room;
      keep({lower.form.without(term, upper.form)}, true);
    }
  }
}

void Facts::forget(const Terms& terms, const Spans& spans, Machine& machine) {
  for (const Term term : terms) forget(term, spans(term), spans, machine);
}

void Facts::substitute(const std::function<std::optional<Form>(Term)>& image) {
  boost::container::small_vector<Fact, 8> changed;
  const auto is_changed = [&](const Fact& fact) {
    return std::ranges::any_of(fact.form.entries(),
                               [&](const Form::Entry& one) { return image(one.term).has_value(); });
  };
  std::ranges::copy_if(list(), std::back_inserter(changed), is_changed);
  if (!changed.empty()) remove_if(is_changed);
  for (const Fact& fact : changed) {
    Form form(fact.form.constant());
    for (const auto& [term, factor] : fact.form.entries())
      form = Form::combine(1, form, factor, image(term).value_or(Form(term)));
    add(fact.with(std::move(form)));
  }
}

}  // namespace stratify::values
