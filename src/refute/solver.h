#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "refute/run/machine.h"
#include "refute/smt.h"

namespace stratify::refute {

/// Finds other inputs for the start of a run. What it finds is only a guess until it has been run.
class Solver {
 public:
  /// Adds what it does to `work`.
  Solver(const Trace& trace, std::uint64_t& work);

  /// Changes one input at a time, to the values at which the condition's comparisons tip.
  std::optional<std::vector<Value>> try_boundaries(const Fork& fork);
  /// Likewise, whatever becomes of the path.
  std::optional<std::vector<Value>> ignore_path(Fork fork);
  /// Adds, for the source of each input of the condition, the values at which that tips.
  void learn_boundaries(const Fork& fork, Sources& sources);
  /// Frees the inputs of the condition, and those that the path ties them to.
  std::optional<std::vector<Value>> ask(Smt& smt, const Fork& fork);
  /// Whether `try_boundaries` may have missed a solution.
  bool is_intricate(const Fork& fork) const;
  /// The inputs of the failure, each as near to zero as it allows. An overrun by one is easier to understand,
  /// and sure to meet a sanitizer's guard.
  std::vector<Value> simplify(const Failure& failure);

 private:
  std::vector<Value> first_inputs(std::size_t count);
  bool change_one_input(const ir::Expr& condition, std::size_t path, std::vector<Value>& values);
  bool holds(const ir::Expr& condition, std::span<const Value> values);
  /// The conditions among the first `path` that mention the input.
  std::span<const std::uint32_t> conditions_on(VarId input, std::size_t path) const;
  bool keeps_path(VarId input, std::size_t path, std::span<const Value> values);
  void add_tipping_points(const ir::Expr& condition, VarId input, std::vector<Value>& values,
                          std::vector<Value>& found);

  const Trace& trace_;
  std::uint64_t& work_;
  std::vector<std::vector<std::uint32_t>> mentions_;  ///< For each input: places in the path.
};

}  // namespace stratify::refute
