#pragma once

#include <span>
#include <string>

#include "analysis/relational/state.h"
#include "stratify/results.h"

namespace stratify::analysis {

/// A variable of a state as the user knows it.
struct Term {
  std::string text;
  ir::Type type;
};

/// The state as C expressions. Variable `n` is `terms[n]`. What the types imply is left out.
Invariant to_c(const State& state, std::span<const Term> terms);

/// One C expression for a union of states, less what `common` already says; empty if that is nothing.
std::string to_c(std::span<const State> cases, std::span<const Term> terms, const Invariant& common);

std::vector<LinearConstraint> linear_part(const State& state, std::span<const Term> terms);

}  // namespace stratify::analysis
