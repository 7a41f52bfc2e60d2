#include "certify/certify.h"

#include <algorithm>
#include <chrono>
#include <sstream>

#include "certify/obligations.h"
#include "certify/prover.h"
#include "certify/unrolling.h"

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

std::vector<ir::CheckId> safe_by_unrolling(const ir::Proof& proof) {
  std::vector<ir::CheckId> ids = proof.unrolled;
  std::erase_if(ids, [&](ir::CheckId id) {
    return proof.verdicts[id] != Verdict::proved && proof.verdicts[id] != Verdict::unreachable;
  });
  return ids;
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
    for (const Goal& goal : obligation.goals) {
      if (goal.is_evident) continue;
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

class ScriptWriter final : public ObligationSink {
 public:
  explicit ScriptWriter(std::ostream& out) : out_(out) {}

  void begin(const Formula& formula) override {
    formula_ = &formula;
    symbols_ = hypotheses_ = 0;
    places_ = Formula::origin + 1;
    out_ << "(push 1)\n";
  }
  void end() override { out_ << "(pop 1)\n"; }

  void take(const Obligation& obligation) override {
    for (; symbols_ < formula_->symbols().size(); ++symbols_) out_ << formula_->symbols()[symbols_] << '\n';
    for (; places_ < formula_->places().size(); ++places_) write(formula_->flow_into(places_));
    for (; hypotheses_ < formula_->hypotheses().size(); ++hypotheses_) {
      write(formula_->guarded(formula_->hypotheses()[hypotheses_]));
    }
    comment(obligation.description);
    out_ << "(push 1)\n";
    write(formula_->places()[obligation.place].is_passed);
    z3::expr_vector claims(formula_->context());
    claims.push_back(formula_->context().bool_val(true));
    for (const Goal& goal : obligation.goals) claims.push_back(goal.claim);
    write(claims.size() == 1 ? !claims[0] : !z3::mk_and(claims));
    out_ << "(check-sat)\n(pop 1)\n";
  }

  void comment(std::string text) {
    // A line break in a file's name must not end the comment.
    std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' '; }, '?');
    out_ << "; " << text << '\n';
  }

 private:
  void write(const z3::expr& assertion) { out_ << "(assert " << assertion << ")\n"; }

  std::ostream& out_;
  const Formula* formula_ = nullptr;
  /// How much of the formula has been written.
  std::size_t symbols_ = 0;
  std::size_t hypotheses_ = 0;
  PlaceId places_ = 0;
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
  const std::vector<ir::CheckId> unrolled = safe_by_unrolling(proof);
  if (unrolled.empty()) return certificate;

  const std::vector<bool> is_confirmed = confirm_by_unrolling(numeric, proof, must_stop);
  for (const ir::CheckId id : unrolled) {
    record(certificate, is_confirmed[id] ? Answer::valid : Answer::undecided,
           describe_verdict(source, id, proof.verdicts[id]) + ", found by unrolling");
  }
  return certificate;
}

std::string to_smt2(const ir::SourceProgram& source, const ir::NumericProgram& numeric,
                    const ir::Proof& proof) {
  std::ostringstream out;
  ScriptWriter writer(out);
  writer.comment("Each check-sat that answers unsat confirms the obligation named above it.");
  out << "(set-logic ALL)\n";
  z3::context context;
  generate_obligations(source, numeric, proof, context, writer);
  for (const ir::CheckId id : safe_by_unrolling(proof)) {
    writer.comment("Not covered: " + describe_verdict(source, id, proof.verdicts[id]) +
                   ", found by unrolling");
  }
  return out.str();
}

}  // namespace stratify::certify
