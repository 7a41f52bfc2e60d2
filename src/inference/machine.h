#pragma once

#include <map>
#include <random>
#include <set>

#include "inference/inputs.h"

namespace stratify::inference {

/// The bytes of a struct, as some call left them.
using Snapshot = std::vector<std::uint8_t>;

/// One choice of inputs. A region has as many elements as the run asks for.
struct Sample {
  std::vector<Number> values;  ///< Of the terms.
  std::uint32_t seed = 0;      ///< For all else.
  std::optional<std::size_t> null_region;
  std::map<std::size_t, Snapshot>
      contents;  ///< Of the first element of some regions, apart from their terms.
};

/// What a run did with a region. Extents are in bytes.
struct Usage {
  std::int64_t extent = 0;
  std::int64_t input_extent = 0;  ///< Of what was read before it was written.
  std::vector<bool> input_bytes;  ///< The same, for each byte of the first element.
  bool is_written = false;
  bool is_measured = false;
  bool is_tested = false;  ///< Against null.
  bool is_freed = false;
  bool is_array = false;  ///< A pointer to a struct was stepped.
  Snapshot final_state;
};

struct Run {
  enum class Outcome { returned, failed, abandoned };

  Outcome outcome = Outcome::returned;
  /// Of a failure. It is `none` if the run left its regions or did not end.
  ir::CheckId check = ir::none;
  TermSet culprits = 0;  ///< That the failed condition was computed from.
  TermSet tested = 0;    ///< That some branch depended on.
  TermSet read = 0;
  TermSet written = 0;
  TermSet indices = 0;              ///< That some address or checked number was computed from.
  TermSet set_from_parameters = 0;  ///< That ended with a value computed from a parameter.
  std::vector<Usage> regions;
  Snapshot result;                                  ///< The new object that it returned, if any.
  std::vector<bool> result_is_set_from_parameters;  ///< For each of those bytes.
  std::set<std::pair<std::size_t, std::size_t>> must_not_overlap;  ///< Pairs of regions.
  /// Regions whose pointers turned out to be into one object, like the two ends of a range.
  std::set<std::size_t> cursors;
};

/// Executes the source IR. It follows which terms each value comes from.
class Machine {
 public:
  explicit Machine(const ir::SourceProgram& program);

  /// Terms that are not in `numbers` count as data.
  Run run(const Inputs& inputs, const Sample& sample, TermSet numbers, std::size_t max_steps);

  std::size_t steps() const { return steps_; }
  /// The integer constants of the program.
  const std::set<Number>& constants() const { return constants_; }
  /// Whether each access in the function and in those that it names has been executed.
  bool has_covered(ir::FunctionId function) const;
  const ir::CheckSite& site_of(ir::CheckId check) const { return program_.checks[check]; }
  CheckKind kind_of(ir::CheckId check) const { return site_of(check).kind; }

 private:
  class Execution;

  const ir::SourceProgram& program_;
  std::set<Number> constants_;
  std::vector<std::uint8_t> characters_;          ///< Those constants that are bytes.
  std::vector<std::vector<bool>> leads_to_exit_;  ///< For each block of each function.
  std::vector<std::vector<bool>> was_executed_;
  std::vector<std::uint32_t> slots_;  ///< The place of each variable in the frame of its function.
  std::vector<std::uint32_t> frame_sizes_;
  std::size_t steps_ = 0;
};

}  // namespace stratify::inference
