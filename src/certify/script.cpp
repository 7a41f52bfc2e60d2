// The obligations as an SMT-LIB script.

#include <algorithm>
#include <sstream>

#include "certify/certify.h"
#include "certify/obligations.h"

namespace stratify::certify {
namespace {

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
                   ", which needs the replay");
  }
  for (const ir::CheckId id : safe_but_uncovered(proof))
    writer.comment("Not covered: " + describe_verdict(source, id, proof.verdicts[id]));
  return out.str();
}

}  // namespace stratify::certify
