#include "certify/prover.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <unordered_set>

#include "certify/products.h"

namespace stratify::certify {
namespace {

/// In Z3's resource units, which do not depend on the machine.
constexpr unsigned linear_budget = 2'000'000;
constexpr unsigned costly_budget = 500'000;
constexpr unsigned sifting_budget = 400'000;
constexpr std::uint64_t work_per_assertion = 40;
constexpr unsigned unlimited_radius = UINT32_MAX;

std::vector<unsigned> symbols_of(const z3::expr& term) {
  std::vector<unsigned> symbols;
  std::unordered_set<unsigned> seen;
  for (std::vector<z3::expr> pending{term}; !pending.empty();) {
    const z3::expr current = pending.back();
    pending.pop_back();
    if (!seen.insert(current.id()).second || current.is_numeral()) continue;
    if (current.decl().decl_kind() == Z3_OP_UNINTERPRETED) symbols.push_back(current.decl().id());
    for (unsigned at = 0; at < current.num_args(); ++at) pending.push_back(current.arg(at));
  }
  return symbols;
}

z3::solver make_solver(z3::context& context, unsigned budget, unsigned arithmetic) {
  z3::solver solver(context, z3::solver::simple());
  z3::params parameters(context);
  parameters.set("rlimit", budget);
  parameters.set("arith.solver", arithmetic);
  parameters.set("ctrl_c", false);
  solver.set(parameters);
  return solver;
}

/// Z3's two solvers for arithmetic, of which neither decides all that the other does.
constexpr unsigned simplex = 2;
constexpr unsigned lra = 6;

}  // namespace

Prover::Prover(z3::context& context) : context_(context) {}

void Prover::use(const Formula& formula) {
  formula_ = &formula;
  symbols_.clear();
  mentions_.clear();
}

void Prover::index_new_hypotheses() {
  for (std::size_t at = symbols_.size(); at < formula_->hypotheses().size(); ++at) {
    const Formula::Hypothesis& hypothesis = formula_->hypotheses()[at];
    symbols_.push_back(symbols_of(hypothesis.fact));
    for (const unsigned symbol : hypothesis.defined.empty() ? symbols_.back() : hypothesis.defined) {
      mentions_[symbol].push_back(at);
    }
  }
}

std::vector<bool> Prover::places_before(PlaceId place) const {
  std::vector<bool> is_before(formula_->places().size());
  is_before[place] = true;
  for (PlaceId at = place; at != Formula::origin; --at) {
    if (!is_before[at]) continue;
    for (const PlaceId parent : formula_->places()[at].parents) is_before[parent] = true;
  }
  return is_before;
}

Prover::Slice Prover::cone(std::vector<unsigned> frontier, const std::vector<bool>& places, unsigned radius,
                           bool with_costly) const {
  std::set<std::size_t> chosen;
  std::unordered_set<unsigned> seen;
  for (unsigned distance = 0; !frontier.empty(); ++distance) {
    std::vector<unsigned> next;
    for (const unsigned symbol : frontier) {
      if (!seen.insert(symbol).second || !mentions_.contains(symbol)) continue;
      for (const std::size_t at : mentions_.at(symbol)) {
        const Formula::Hypothesis& hypothesis = formula_->hypotheses()[at];
        // At the rim, only the bounds of a symbol still count.
        if (distance == radius && symbols_[at].size() > 1) continue;
        if (!places[hypothesis.place] || (hypothesis.is_costly && !with_costly)) continue;
        if (chosen.insert(at).second) next.insert(next.end(), symbols_[at].begin(), symbols_[at].end());
      }
    }
    frontier = std::move(next);
  }
  return {chosen.begin(), chosen.end()};
}

Prover::Slice Prover::everything(std::vector<unsigned> symbols, const std::vector<bool>& places,
                                 bool with_costly) const {
  std::set<std::size_t> chosen;
  for (std::size_t at = 0; at < symbols_.size(); ++at) {
    const Formula::Hypothesis& hypothesis = formula_->hypotheses()[at];
    if (!places[hypothesis.place] || !hypothesis.defined.empty()) continue;
    chosen.insert(at);
    symbols.insert(symbols.end(), symbols_[at].begin(), symbols_[at].end());
  }
  for (const std::size_t at : cone(std::move(symbols), places, unlimited_radius, with_costly))
    chosen.insert(at);
  return {chosen.begin(), chosen.end()};
}

z3::expr_vector Prover::query(PlaceId place, const z3::expr& claim, const std::vector<bool>& places,
                              const Slice& slice) const {
  z3::expr_vector assertions(context_);
  assertions.push_back(formula_->places()[place].is_passed);
  for (PlaceId at = place; at != Formula::origin; --at) {
    if (places[at]) assertions.push_back(formula_->flow_into(at));
  }
  for (const std::size_t at : slice) assertions.push_back(formula_->guarded(formula_->hypotheses()[at]));
  assertions.push_back(!claim);
  return assertions;
}

z3::check_result Prover::solve_linear(const z3::expr_vector& assertions) {
  if (!linear_) linear_ = make_solver(context_, linear_budget, simplex);
  linear_->push();
  linear_->add(assertions);
  const z3::check_result result = linear_->check();
  if (result != z3::unknown) {
    linear_->pop();
    return result;
  }
  linear_.reset();
  z3::solver other = make_solver(context_, linear_budget, lra);
  other.add(assertions);
  return other.check();
}

z3::check_result Prover::solve_costly(const z3::expr_vector& assertions) {
  for (const Products depth : {Products::expanded, Products::equations, Products::inequalities}) {
    const auto linear = linearize_products(assertions, depth);
    if (linear && solve_linear(*linear) == z3::unsat) return z3::unsat;
  }
  // As sums of monomials, most polynomial identities are linear.
  z3::params expand(context_);
  expand.set("som", true);
  const z3::tactic prepare = z3::tactic(context_, "simplify") & z3::tactic(context_, "propagate-values") &
                             z3::tactic(context_, "solve-eqs") &
                             z3::with(z3::tactic(context_, "simplify"), expand);
  z3::goal goal(context_);
  goal.add(assertions);
  const z3::expr prepared = prepare(goal)[0].as_expr();
  if (prepared.is_false()) return z3::unsat;
  for (const unsigned arithmetic : {lra, simplex}) {
    z3::solver solver = make_solver(context_, costly_budget, arithmetic);
    solver.add(prepared);
    if (const z3::check_result result = solver.check(); result != z3::unknown) return result;
  }
  return z3::unknown;
}

void Prover::sift(const z3::expr_vector& assertions, const std::vector<z3::expr>& claims,
                  std::vector<std::size_t>& open) {
  if (!sifter_) sifter_ = make_solver(context_, sifting_budget, simplex);
  z3::solver& solver = *sifter_;
  solver.push();
  solver.add(assertions);
  std::vector<std::size_t> hopeful = open;
  z3::check_result result = z3::sat;
  while (!hopeful.empty() && result == z3::sat) {
    z3::expr_vector denials(context_);
    for (const std::size_t at : hopeful) denials.push_back(!claims[at]);
    solver.add(one_of(denials));
    result = solver.check();
    if (result != z3::sat) break;
    const z3::model model = solver.get_model();
    if (std::erase_if(hopeful, [&](std::size_t at) { return !model.eval(claims[at], true).is_true(); }) == 0)
      result = z3::unknown;
  }
  const z3::stats statistics = solver.statistics();
  for (unsigned at = 0; at < statistics.size(); ++at) {
    if (statistics.key(at) == "rlimit count")
      work_ += statistics.uint_value(at) - std::exchange(last_count_, statistics.uint_value(at));
  }
  work_ += work_per_assertion * assertions.size();
  if (on_work) on_work(std::exchange(work_, 0));
  if (result == z3::unknown) return sifter_.reset();
  solver.pop();
  std::erase_if(open, [&](std::size_t at) { return std::ranges::count(hopeful, at) > 0; });
}

std::vector<bool> Prover::prove_each(PlaceId place, const std::vector<z3::expr>& claims) {
  index_new_hypotheses();
  const std::vector<bool> places = places_before(place);
  std::vector<std::size_t> open(claims.size());
  std::iota(open.begin(), open.end(), 0);
  bool has_products = true;
  const auto attempt = [&](std::vector<std::size_t>& some, std::optional<Products> depth) {
    if (some.empty() || !has_products) return;
    z3::expr_vector parts(context_);
    for (const std::size_t at : some) parts.push_back(claims[at]);
    const z3::expr all = all_of(parts);
    const z3::expr_vector assertions =
        query(place, all, places, everything(symbols_of(all), places, depth.has_value()));
    const auto linear = depth ? linearize_products(assertions, *depth) : assertions;
    if (linear) sift(*linear, claims, some);
    has_products = linear || depth != Products::expanded;
  };
  attempt(open, std::nullopt);
  attempt(open, Products::expanded);
  // The lemmas on products are rationed, and one claim alone gets more of them.
  std::erase_if(open, [&](std::size_t at) {
    std::vector<std::size_t> alone{at};
    for (const Products depth : {Products::equations, Products::inequalities}) attempt(alone, depth);
    return alone.empty();
  });
  std::vector<bool> result(claims.size(), true);
  for (const std::size_t at : open) result[at] = false;
  return result;
}

Answer Prover::prove(PlaceId place, const z3::expr& claim) {
  index_new_hypotheses();
  const std::vector<bool> places = places_before(place);
  const std::vector<unsigned> symbols = symbols_of(claim);
  std::map<Slice, z3::check_result> tried;
  const auto attempt = [&](const Slice& slice) {
    const auto [entry, is_new] = tried.try_emplace(slice, z3::unknown);
    if (is_new) {
      const z3::expr_vector assertions = query(place, claim, places, slice);
      const bool is_costly =
          std::ranges::any_of(slice, [&](std::size_t at) { return formula_->hypotheses()[at].is_costly; });
      entry->second = is_costly ? solve_costly(assertions) : solve_linear(assertions);
    }
    return entry->second;
  };
  z3::check_result last = z3::unknown;
  for (const bool with_costly : {false, true}) {
    for (const unsigned radius : {with_costly ? 2U : 1U, unlimited_radius}) {
      if (attempt(cone(symbols, places, radius, with_costly)) == z3::unsat) return Answer::valid;
    }
    last = attempt(everything(symbols, places, with_costly));
    if (last == z3::unsat) return Answer::valid;
  }
  return last == z3::sat && formula_->is_exact() ? Answer::invalid : Answer::undecided;
}

}  // namespace stratify::certify
