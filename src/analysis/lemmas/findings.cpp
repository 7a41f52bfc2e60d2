#include "analysis/lemmas/findings.h"

#include "analysis/lemmas/guesses.h"
#include "certify/induction.h"
#include "ir/size.h"

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;

constexpr std::uint64_t far_too_large = 16;
constexpr std::uint64_t steps_per_guess = 25'000;
/// One of Z3's units takes as long as so many steps of the other stages.
constexpr std::uint64_t steps_per_solver_unit = 2;

std::vector<Expr> guess_at(const ir::NumericProgram& program, const Point& point, const VarSet& variables,
                           const std::vector<Sample>& samples, const Clues& clues, Budget& budget) {
  Evidence evidence({}, budget);
  for (const Sample& sample : samples) evidence.rows.push_back({&sample, 0});
  std::vector<Expr> scalars;
  std::vector<Expr> results;
  VarSet tables;
  for (const VarId id : variables) {
    const bool is_result = point.second == strata::Code::exit &&
                           std::ranges::count(program.procedures[point.first].results, id) > 0;
    if (program.variables[id].is_table) {
      tables.push_back(id);
    } else if (!program.variables[id].is_label) {
      (is_result ? results : scalars).push_back(program.use(id));
    }
  }
  if (!results.empty()) return guess_cases(evidence, scalars, results, clues);
  const std::vector<Column> ends =
      tables.empty() ? std::vector<Column>() : range_ends(evidence, program, scalars, clues);
  std::vector<Expr> sums;
  for (const VarId table : tables) {
    for (const Column& end : ends) {
      if (clues.summed.contains(table))
        sums.push_back(Expr::read(table | ir::prefix_sum, ir::Type::unbounded(), end.term));
    }
  }
  ScalarGuesses guesses = guess_scalars(evidence, scalars, sums, clues);
  for (const VarId table : tables) {
    for (const Expr& fact : guess_elements(evidence, program, table, ends, guesses.independent, clues))
      add_new(guesses.facts, fact);
  }
  std::erase_if(guesses.facts, [](const Expr& fact) { return fact.is_integer_constant(); });
  return std::move(guesses.facts);
}

Findings attempt(const Subject& subject, std::vector<SiteId> goals, const std::function<ir::Proof()>& known,
                 Limits& limits, const effort::Ledger& ledger, const effort::Budget*& in_use) {
  in_use = &effort::guessing_steps;
  Budget guessing(limits, ledger[*in_use]);
  const auto check_of = [&](SiteId site) { return subject.sites[site].check; };
  std::vector<ir::CheckId> checks;
  checks.reserve(goals.size());
  for (const SiteId site : goals) checks.push_back(check_of(site)->id);
  const Clues clues(subject, goals);
  const Runs runs = run_on_samples(subject, clues.points, checks, guessing);
  std::erase_if(goals, [&](SiteId site) {
    const ir::Check& check = *check_of(site);
    // One that no run has reached can only be proved unreachable.
    return runs.has_failed[check.id] ||
           (!runs.has_passed[check.id] && !check.condition.is_integer_constant());
  });
  if (goals.empty()) return {};

  ir::Proof proof = known();
  for (const auto& [point, samples] : runs.samples) {
    std::vector<Expr> facts =
        guess_at(subject.program, point, clues.points.at(point), samples, clues, guessing);
    if (!facts.empty()) proof.procedures[point.first].lemmas[point.second] = std::move(facts);
  }
  std::set<const ir::Check*> passing;
  for (const SiteId site : goals) passing.insert(check_of(site));
  in_use = &effort::induction_steps;
  Budget proving(limits, ledger[*in_use]);
  // Too many guesses are given up before the solver has seen any.
  for (const ir::ProcedureProof& procedure : proof.procedures) {
    for (const auto& [block, facts] : procedure.lemmas) proving.spend(steps_per_guess * facts.size());
  }
  passing = certify::keep_inductive(subject.source, subject.program, proof, std::move(passing),
                                    [&](std::uint64_t work) { proving.spend(steps_per_solver_unit * work); });
  Findings findings;
  std::ranges::copy_if(goals, std::back_inserter(findings.proved),
                       [&](SiteId site) { return passing.contains(check_of(site)); });
  for (ir::ProcedureId id = 0; id < proof.procedures.size() && !findings.proved.empty(); ++id) {
    for (auto& [block, facts] : proof.procedures[id].lemmas) findings.facts[{id, block}] = std::move(facts);
  }
  return findings;
}

}  // namespace

Findings prove(const Subject& subject, const std::vector<SiteId>& open,
               const std::function<ir::Proof()>& known, Limits& limits, effort::Ledger& ledger) {
  const effort::Budget* in_use = &effort::lemma_statements;
  const std::size_t statements = ir::statements_in(subject.program);
  // Even to choose the sites takes long in a program that is far too large.
  if (!open.empty() && statements > far_too_large * ledger[*in_use])
    return ledger.run_out(*in_use), Findings();
  const std::vector<SiteId> goals = open.empty() ? open : sites_for_lemmas(subject, open);
  if (goals.empty()) return {};
  try {
    if (statements > ledger[*in_use]) throw Abandoned{};
    return attempt(subject, goals, known, limits, ledger, in_use);
  } catch (const Abandoned&) {
    for (const SiteId site : goals)
      ledger.run_out(*in_use, subject.source.checks[subject.sites[site].check->id].function);
    return {};
  }
}

}  // namespace stratify::analysis::lemmas
