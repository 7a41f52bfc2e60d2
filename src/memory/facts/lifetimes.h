#pragma once

#include <vector>

#include "memory/facts/points_to.h"

namespace stratify::memory {

/// Whether a pointer may outlive an object, and if so whether each pointer has a flag that says so.
enum class Dangling : std::uint8_t { never, tracked, untracked };

struct Life {
  /// One label means one piece of memory, so that a store replaces what was there. Otherwise the label stands
  /// for any number of instances.
  bool is_unique = true;
  /// Set if only one activation of this procedure can reach each instance.
  ProcedureId owner = none;
  /// A thread or signal handler shares it with other code.
  bool is_raced = false;
  Dangling dangling = Dangling::never;
};

/// How many instances of each object live at once, and which steps may end them.
class Lifetimes {
 public:
  Lifetimes(const Program& program, const PointsTo& points_to);

  const Life& operator[](Label label) const { return lives_[label]; }
  /// The objects whose life the step may end, sorted.
  std::vector<Label> ended_by(const Step& step) const;
  /// The split heap sites that may get a new instance in the step, sorted.
  std::vector<Label> replaced_by(const Step& step) const;

 private:
  struct Holders;

  void find_calls();
  std::vector<Holders> find_holders() const;
  void scan_live_pointers(ProcedureId procedure, std::vector<Holders>& holders) const;
  void find_races();
  void classify(Label label, const Holders& held);

  const Program& program_;
  const PointsTo& points_to_;
  std::vector<Life> lives_;

  std::vector<std::vector<Label>> frees_;  ///< By each procedure with all that it calls.
  std::vector<std::vector<Label>> replaces_;
  std::vector<bool> is_reentrant_;
  std::vector<bool> is_concurrent_;
  bool has_rewind_ = false;
  bool frees_unknown_ = false;
};

}  // namespace stratify::memory
