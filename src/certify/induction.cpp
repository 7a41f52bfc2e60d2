#include "certify/induction.h"

#include "certify/obligations.h"
#include "certify/prover.h"

namespace stratify::certify {
namespace {

constexpr std::uint64_t work_per_hypothesis = 100;

/// Notes what does not follow.
class Sieve final : public ObligationSink {
 public:
  Sieve(z3::context& context, const std::function<void(std::uint64_t)>& spend)
      : prover_(context), spend_(spend) {
    prover_.on_work = spend;
  }

  void begin(const Formula& formula) override {
    formula_ = &formula;
    prover_.use(formula);
  }
  void end() override { spend_(work_per_hypothesis * (1 + formula_->hypotheses().size())); }

  void take(const Obligation& obligation) override {
    if (obligation.check != nullptr &&
        (obligation.goals.front().is_evident || failed_checks.contains(obligation.check)))
      return;
    const std::vector<bool> follows = prover_.prove_each(obligation.place, obligation.claims());
    for (std::size_t at = 0; at < follows.size(); ++at) {
      if (follows[at]) continue;
      if (obligation.lemmas_of) failed_lemmas[*obligation.lemmas_of].insert(at);
      if (obligation.check != nullptr) failed_checks.insert(obligation.check);
    }
  }

  std::map<std::pair<ir::ProcedureId, ir::BlockId>, std::set<std::size_t, std::greater<>>> failed_lemmas;
  std::set<const ir::Check*> failed_checks;

 private:
  Prover prover_;
  const std::function<void(std::uint64_t)>& spend_;
  const Formula* formula_ = nullptr;
};

}  // namespace

std::set<const ir::Check*> keep_inductive(const ir::SourceProgram& source, const ir::NumericProgram& program,
                                          ir::Proof& proof, std::set<const ir::Check*> checks,
                                          const std::function<void(std::uint64_t)>& spend) {
  using Graph = ir::Graph<ir::Instruction>;
  z3::context context;
  Sieve sieve(context, spend);
  const Obligations obligations(source, program, proof);
  const std::vector<Obligations::Start> starts = obligations.starts();
  for (std::set<Obligations::Start> pending(starts.begin(), starts.end()); !pending.empty();) {
    obligations.generate(pending.extract(pending.begin()).value(),
                         {false, true, std::set<const ir::Check*>()}, context, sieve);
    for (const auto& [point, failed] : std::exchange(sieve.failed_lemmas, {})) {
      const auto [procedure, block] = point;
      std::vector<ir::Expr>& lemmas = proof.procedures[procedure].lemmas.at(block);
      for (const std::size_t at : failed) {
        lemmas.erase(lemmas.begin() + static_cast<std::ptrdiff_t>(at));
      }
      if (block == Graph::exit) pending.insert(starts.begin(), starts.end());
      if (block != Graph::exit)
        pending.emplace(procedure, block == Graph::entry ? std::nullopt : std::optional(block));
    }
  }
  const Obligations::Wanted wanted{false, false, checks};
  for (const Obligations::Start& start : starts) obligations.generate(start, wanted, context, sieve);
  std::erase_if(checks, [&](const ir::Check* check) { return sieve.failed_checks.contains(check); });
  return checks;
}

}  // namespace stratify::certify
