#pragma once

#include <functional>
#include <span>
#include <vector>

#include "strata/dependencies.h"

namespace stratify::strata {

/// Variables that depend on each other, with all that they depend on.
struct Stratum {
  VarSet variables;
  VarSet own;  ///< Those that no smaller stratum holds. Empty for the set of all variables, if it is only a
               ///< union.

  bool is_below(const Stratum& other) const {
    return variables.size() < other.variables.size() && contains(other.variables, own.front());
  }
};

/// The strata whose own variables are `wanted`, smallest first, and last the set of all variables.
std::vector<Stratum> stratify(const DependencyGraph& graph,
                              const std::function<bool(const VarSet& own)>& wanted = nullptr);

/// Of the `candidates`, which are ascending indices into `strata`, the greatest ones below `upper`.
std::vector<std::size_t> greatest_below(std::span<const Stratum> strata, const Stratum& upper,
                                        std::span<const std::size_t> candidates);

/// The strata in groups, each ascending and above only earlier groups, so that those of a group do not depend
/// on each other. The last stratum is alone in the last group.
std::vector<std::vector<std::size_t>> levels(std::span<const Stratum> strata);

/// For each stratum, those directly below it.
std::vector<std::vector<std::size_t>> immediate_predecessors(std::span<const Stratum> strata);

}  // namespace stratify::strata
