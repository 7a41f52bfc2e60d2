#pragma once

#include <deque>

#include "inference/experiment.h"

namespace stratify::inference {

/// A bound on the members of a struct, which held whenever the library had set one up and worked on it.
struct Invariant {
  std::string record;  ///< The name of the type.
  std::string member;
  std::string other_member;
  Bound bound;                         ///< Its terms mean nothing.
  bool is_needed = false;              ///< Some function fails without it.
  bool is_kept = true;                 ///< As far as the analysis has shown, each function keeps it.
  std::set<ir::FunctionId> needed_by;  ///< Those that were seen to fail.

  /// For the struct that is the region.
  std::optional<Bound> on(const Inputs& inputs, std::size_t region) const;
};

/// Calls the functions in sequences on each struct that one of them sets up, as Daikon does (Ernst et al.,
/// 2001). The observations of the functions that take such a struct back are replaced by those on the states
/// that were reached. Their bounds on its members move to the result. One that the library itself leaves is
/// dropped, unless the function then fails.
std::vector<Invariant> guess_invariants(std::deque<Experiment>& experiments);

/// Whether the entry point sets the struct up: it writes members, and reads none.
bool sets_up(const Experiment& experiment, std::size_t region);

}  // namespace stratify::inference
