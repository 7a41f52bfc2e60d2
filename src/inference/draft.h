#pragma once

#include "inference/extents.h"
#include "inference/invariants.h"

namespace stratify::inference {

/// What a contract may ask beyond what the runs showed. Each is kept only if it proves more.
struct Extras {
  bool initialized = false;    ///< All that is read is initialised throughout.
  bool present = false;        ///< No pointer is null, and each parameter is valid.
  bool separated = false;      ///< What is written overlaps nothing.
  bool modest = false;         ///< Sizes are far from the limits of their types.
  std::set<std::string> used;  ///< The pointers that are not null, of those that no run got to use.

  friend bool operator==(const Extras&, const Extras&) = default;
};

struct ContractLine {
  std::string text;                      ///< With its keyword.
  const Invariant* invariant = nullptr;  ///< For a postcondition.
};

/// The contract that the runs of one entry point suggest.
class Draft {
 public:
  Draft(Experiment& experiment, const std::vector<Invariant>& invariants);

  std::vector<ContractLine> lines(const Extras& extras) const;
  /// The pointers that no run got to use, which may be null until the analysis says otherwise.
  std::set<std::string> suspects() const;
  const frontend::EntryPoint& entry() const { return inputs_.entry; }

 private:
  struct Need {
    std::optional<Extent> valid;
    std::optional<Extent> initialized;
    std::vector<bool> input_bytes;
    bool is_string = false;
    bool is_written = false;
    bool is_optional = false;
    bool is_suspected = false;  ///< No run used it, but some code that may was not run.
    bool is_cursor = false;
    bool is_freed = false;
    bool is_set_up = false;
  };
  class Writer;

  void find_need(Experiment& experiment, std::size_t region, TermSet terms, TermSet stable);
  void require_terms(const std::vector<std::size_t>& terms, std::optional<std::size_t> within);

  const Inputs& inputs_;
  const std::vector<Invariant>& invariants_;
  std::vector<Bound> bounds_;
  std::vector<Need> needs_;
  std::set<std::pair<std::size_t, std::size_t>> must_not_overlap_;
  TermSet indices_;
};

}  // namespace stratify::inference
