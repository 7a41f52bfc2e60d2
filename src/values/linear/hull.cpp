#include "values/linear/hull.h"

namespace stratify::values {
namespace {

constexpr std::size_t most_candidates = 96;
constexpr std::size_t few_facts = 12;

/// The equalities of one side, each with what is left of it by those of the other side. The sums of them that
/// leave nothing hold on both, which is Karr's join.
class CommonEqualities {
 public:
  void add_theirs(Form form) { add({std::move(form), {}}); }

  /// After all of theirs. Gives an equality that holds on both sides, if this completes one.
  std::optional<Form> add_own(const Form& form) { return add({form, form}); }

 private:
  struct Pair {
    Form rest;
    Form own;
  };

  std::optional<Form> add(Pair pair) {
    for (const Pair& known : basis_) {
      const bool is_constant = known.rest.size() == 0;
      const auto lead = [&](const Form& form) {
        return is_constant ? form.constant() : Wide{form.factor_of(known.rest.entries()[0].term)};
      };
      if (lead(pair.rest) == 0) continue;
      const Wide common = gcd(lead(pair.rest), lead(known.rest));
      const Wide a = lead(known.rest) / common;
      const Wide b = -lead(pair.rest) / common;
      if (std::max({a, -a, b, -b}) > Form::largest_factor) return std::nullopt;
      const auto sum = [&](const Form& x, const Form& y) {
        return Form::combine(static_cast<std::int64_t>(a), x, static_cast<std::int64_t>(b), y);
      };
      pair = {sum(pair.rest, known.rest), sum(pair.own, known.own)};
      if (!pair.rest.is_small() || !pair.own.is_small()) return std::nullopt;
    }
    if (pair.rest == Form()) return pair.own;
    basis_.push_back(std::move(pair));
    return std::nullopt;
  }

  std::vector<Pair> basis_;
};

class Joiner {
 public:
  Joiner(const Side& own, const Side& other, Candidates candidates, Machine& machine)
      : own_(own), other_(other), candidates_(candidates), machine_(machine) {}

  Hull run(const Terms& moved) && {
    result_.facts = own_.facts;
    const auto is_lost = [&](const Fact& fact) {
      return !other_.facts.has(fact) && !system(other_).implies(fact);
    };
    std::vector<Fact> own_alone;
    std::ranges::copy_if(own_.facts.list(), std::back_inserter(own_alone), is_lost);
    result_.has_grown = !own_alone.empty();
    result_.facts.remove_if([&](const Fact& fact) {
      return std::ranges::count(own_alone, fact) != 0 ||
             (candidates_ == Candidates::relaxed && !other_.facts.has(fact) && is_idle(fact));
    });
    if (candidates_ == Candidates::own) return std::move(result_);

    std::vector<Fact> other_alone;
    std::ranges::copy_if(other_.facts.list(), std::back_inserter(other_alone),
                         [&](const Fact& fact) { return !result_.facts.has(fact); });
    const auto is_gap = [](const Fact& fact) { return fact.is_disequality; };
    for (const Fact& fact : other_alone) {
      if (is_gap(fact) && system(own_).implies(fact)) result_.facts.add(fact);
    }
    std::erase_if(own_alone, is_gap);
    std::erase_if(other_alone, is_gap);
    join_equalities(own_alone, other_alone, moved);
    for (const Form& form : inequalities_from(own_alone, own_.facts)) try_on(other_, form);
    for (const Form& form : inequalities_from(other_alone, other_.facts)) {
      if (candidates_ == Candidates::relaxed || !has_moved(form)) try_on(own_, form);
    }
    if (candidates_ == Candidates::relaxed && result_.facts.list().size() > few_facts) drop_redundant();
    return std::move(result_);
  }

 private:
  System system(const Side& side) const { return {side.facts.list(), {}, side.spans, machine_}; }
  bool is_idle(const Fact& fact) const { return !fact.is_equality && !is_worth_keeping(fact, joined_); }
  /// Whether the form had one value, which a loop has changed and would change again.
  bool has_moved(const Form& form) const {
    const System related{own_.facts.list(), {}, unbounded_, machine_};
    const Wide least = related.least(form);
    return least > 0 && related.implies(Form(least) - form);
  }
  bool is_known(const Fact& fact) const {
    const Spans& spans = fact.is_equality || has_small_constant(fact) ? unbounded_ : joined_;
    return result_.facts.has(fact) || System{result_.facts.list(), {}, spans, machine_}.implies(fact);
  }

  void drop_redundant() {
    std::vector<Fact> kept(result_.facts.list().begin(), result_.facts.list().end());
    for (std::size_t at = kept.size(); at-- > 0;) {
      if (kept[at].is_equality) continue;
      const std::span<const Fact> all(kept);
      const Spans& spans = has_small_constant(kept[at]) ? unbounded_ : joined_;
      if (!System{all.first(at), all.subspan(at + 1), spans, machine_}.implies(kept[at])) continue;
      result_.facts.remove_if([&](const Fact& fact) { return fact == kept[at]; });
      kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(at));
    }
  }

  void join_equalities(const std::vector<Fact>& own_alone, const std::vector<Fact>& other_alone,
                       Terms terms) {
    for (const std::vector<Fact>* facts : {&own_alone, &other_alone}) {
      for (const Fact& fact : *facts) {
        for (const Form::Entry& entry :
             fact.is_equality ? fact.form.entries() : std::span<const Form::Entry>()) {
          if (std::ranges::count(terms, entry.term) == 0) terms.push_back(entry.term);
        }
      }
    }
    if (terms.size() < 2) return;
    machine_.steps += 4 * terms.size();
    const auto each = [&](const Side& side, std::span<const Fact> facts, const auto& visit) {
      for (const Term term : terms) {
        if (const Span span = side.spans(term); span.is_point()) visit(Form(term) - span.low);
      }
      for (const Fact& fact : facts) {
        if (fact.is_equality) visit(fact.form);
      }
    };
    CommonEqualities common;
    each(other_, other_.facts.list(), [&](const Form& form) { common.add_theirs(form); });
    each(own_, own_alone, [&](const Form& form) {
      const std::optional<Form> found = common.add_own(form);
      if (found && found->size() > 1 && !is_known({*found, true})) result_.facts.add({*found, true});
    });
  }

  /// What the facts say, and what they and the others of their side say without a term that they share.
  static std::vector<Form> inequalities_from(const std::vector<Fact>& alone, const Facts& all) {
    std::vector<Form> forms;
    const auto add = [&](Form form, bool is_equality) {
      if (forms.size() >= most_candidates || form.size() == 0 || !form.is_small()) return;
      if (!is_equality) form.divide(form.divisor());
      if (std::ranges::count(forms, form) != 0) return;
      if (is_equality) forms.push_back(-form);
      forms.push_back(std::move(form));
    };
    for (const Fact& fact : alone) add(fact.form, fact.is_equality);
    for (const Fact& fact : alone) {
      for (const Fact& other : all.list()) {
        if ((fact.form.marks() & other.form.marks()) == 0 || fact == other || other.is_disequality) continue;
        const auto [rewritten, by] = other.is_equality ? std::pair(&fact, &other) : std::pair(&other, &fact);
        for (const auto& [term, factor] : by->form.entries()) {
          const std::int64_t product = factor * rewritten->form.factor_of(term);
          if (product == 0 || (product > 0 && !by->is_equality)) continue;
          Form form = rewritten->form.without(term, by->form);
          if (form.size() > 1 && form.size() <= std::max(by->form.size(), rewritten->form.size()))
            add(std::move(form), rewritten->is_equality);
        }
      }
    }
    return forms;
  }

  /// The form is not negative on the side that it comes from.
  void try_on(const Side& side, const Form& form) {
    if (is_idle({form}) || result_.facts.has({form})) return;
    const Wide least = system(side).least(form, 0);
    if (least < 0 && (candidates_ != Candidates::relaxed || least < -Span::largest)) return;
    const Fact fact{form - std::min<Wide>(least, 0)};
    // What a larger constant leaves is seldom of use, unless it rules out a fair part of the ranges.
    if (least < 0 && !has_small_constant(fact) &&
        -2 * fact.form.least(joined_) < -(-fact.form).least(joined_))
      return;
    if (!is_idle(fact) && !is_known(fact)) result_.facts.add(fact);
  }

  const Side& own_;
  const Side& other_;
  Candidates candidates_;
  Machine& machine_;
  const Spans joined_ = [this](Term term) { return hull(own_.spans(term), other_.spans(term)); };
  const Spans unbounded_ = [](Term) { return Span(); };
  Hull result_;
};

}  // namespace

Hull hull_of(const Side& own, const Side& other, const Terms& moved, Candidates candidates,
             Machine& machine) {
  if (moved.size() < 2 && own.facts == other.facts) return {own.facts};
  return Joiner(own, other, candidates, machine).run(moved);
}

}  // namespace stratify::values
