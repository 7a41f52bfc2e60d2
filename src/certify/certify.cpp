#include "certify/certify.h"

#include <algorithm>
#include <chrono>

#include "certify/obligations.h"
#include "certify/prover.h"
#include "certify/replay/replay.h"
#include "certify/signals/confirm.h"

namespace stratify::certify {
namespace {

void record(Certificate& certificate, Answer answer, const std::string& description) {
  if (answer == Answer::valid) {
    ++certificate.valid;
    return;
  }
  ++(answer == Answer::invalid ? certificate.invalid : certificate.undecided);
  (answer == Answer::invalid ? certificate.failures : certificate.doubts).push_back(description);
}

class Checker final : public ObligationSink {
 public:
  Checker(z3::context& context, std::function<bool()> must_stop, Certificate& certificate)
      : prover_(context), must_stop_(std::move(must_stop)), certificate_(certificate) {}

  void begin(const Formula& formula) override { prover_.use(formula); }
  void end() override {}

  void take(const Obligation& obligation) override {
    Answer worst = Answer::valid;
    unsigned doubts = 0;
    const std::vector<bool> is_proved = obligation.lemmas_of && !must_stop_()
                                            ? prover_.prove_each(obligation.place, obligation.claims())
                                            : std::vector<bool>(obligation.goals.size());
    for (std::size_t at = 0; at < obligation.goals.size(); ++at) {
      const Goal& goal = obligation.goals[at];
      if (goal.is_evident || is_proved[at]) continue;
      const Answer answer = must_stop_() ? Answer::undecided : prover_.prove(obligation.place, goal.claim);
      worst = std::max(worst, answer);
      if (answer == Answer::invalid || (answer == Answer::undecided && ++doubts == max_doubts)) break;
    }
    record(certificate_, worst, obligation.description);
  }

 private:
  /// An obligation is given up after this many undecided goals, as each takes the whole budget.
  static constexpr unsigned max_doubts = 2;

  Prover prover_;
  std::function<bool()> must_stop_;
  Certificate& certificate_;
};

}  // namespace

Certificate check(const ir::SourceProgram& source, const ir::NumericProgram& numeric, const ir::Proof& proof,
                  const Options& options) {
  const auto must_stop = [&options, start = std::chrono::steady_clock::now()] {
    if (options.interrupt != nullptr && options.interrupt->load()) return true;
    return options.time_limit_seconds &&
           std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() >=
               *options.time_limit_seconds;
  };
  Certificate certificate;
  z3::context context;
  Checker checker(context, must_stop, certificate);
  generate_obligations(source, numeric, proof, context, checker);
  std::map<ir::CheckId, Verdict> claims;
  for (const ir::CheckId id : safe_by_unrolling(proof)) claims.emplace(id, proof.verdicts[id]);
  std::vector<ir::CheckId> left = safe_but_uncovered(proof);
  const std::size_t claimed = claims.size() + left.size();
  for (const auto& [id, verdict] : left_by_replay(source, claims, options.effort, must_stop))
    insert(left, id);
  certificate.uncovered = signals::unconfirmed(numeric, proof, left, options.effort, must_stop).size();
  certificate.valid += claimed - certificate.uncovered;
  return certificate;
}

}  // namespace stratify::certify
