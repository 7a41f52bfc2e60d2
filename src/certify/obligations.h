#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "certify/paths.h"
#include "ir/source_program.h"

namespace stratify::certify {

/// One invariant on one edge, one contract at one call or return, or one verdict at one statement.
struct Obligation {
  std::string description;  ///< Starts with the place in the source.
  PlaceId place;
  std::vector<Goal> goals;
  /// Set if the goals are the lemmas of this block of a procedure, in order.
  std::optional<std::pair<ir::ProcedureId, ir::BlockId>> lemmas_of;
  const ir::Check* check = nullptr;  ///< Set if it is a verdict.

  std::vector<z3::expr> claims() const {
    std::vector<z3::expr> result;
    result.reserve(goals.size());
    for (const Goal& goal : goals) result.push_back(goal.claim);
    return result;
  }
};

/// Receives the obligations as they arise.
class ObligationSink {
 public:
  virtual ~ObligationSink() = default;
  /// The obligations until `end` are about the paths from one cut point, which `formula` describes.
  virtual void begin(const Formula& formula) = 0;
  virtual void take(const Obligation& obligation) = 0;
  virtual void end() = 0;
};

/// The obligations of a proof, from one cut point at a time. The proof's lemmas may change between calls.
class Obligations {
 public:
  struct Subject;
  /// A cut point of a procedure, or its entry.
  using Start = std::pair<ir::ProcedureId, std::optional<ir::BlockId>>;
  struct Wanted {
    bool invariants = true;
    bool lemmas = true;
    /// If set, that these statements pass, in place of the proof's verdicts.
    std::optional<std::set<const ir::Check*>> checks;
  };

  Obligations(const ir::SourceProgram& source, const ir::NumericProgram& program, const ir::Proof& proof);
  Obligations(const Obligations&) = delete;
  Obligations& operator=(const Obligations&) = delete;
  ~Obligations();

  std::vector<Start> starts() const;
  void generate(const Start& start, const Wanted& wanted, z3::context& context, ObligationSink& sink) const;

 private:
  std::unique_ptr<Subject> subject_;
};

/// Floyd's method, with all the paths between two cut points in one formula (Beyer et al., "Software model
/// checking via large-block encoding"). Verdicts that rest on unrolling are left out.
void generate_obligations(const ir::SourceProgram& source, const ir::NumericProgram& program,
                          const ir::Proof& proof, z3::context& context, ObligationSink& sink);

/// The checks that are left out for that reason, although they are called `proved` or `unreachable`.
std::vector<ir::CheckId> safe_by_unrolling(const ir::Proof& proof);

/// And those that are called so with no invariant behind them.
std::vector<ir::CheckId> safe_but_uncovered(const ir::Proof& proof);

/// Names a verdict and its place.
std::string describe_verdict(const ir::SourceProgram& source, ir::CheckId id, Verdict verdict);

}  // namespace stratify::certify
