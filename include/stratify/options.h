#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "stratify/results.h"

namespace stratify {

/// What a read of a `volatile` object gives. A device register always gives any value.
enum class VolatileReads {
  automatic,  ///< As `stored` if two contexts access the object, and else as `any`.
  any,        ///< Any value.
  stored,     ///< What the program stored, if it defines the object and keeps its address to itself.
};

/// The C files of one program.
struct Input {
  std::vector<std::string> files;
  std::vector<std::string> compiler_flags;
  /// A folder that holds `compile_commands.json`. `files`, if any, then choose among its entries.
  std::string compilation_database;
  /// By default `main`, or every externally visible function where there is no `main`.
  std::vector<std::string> entries;
  /// Functions that may run whenever interrupts are on, besides the handlers that are recognised.
  std::vector<std::string> interrupts;
  /// Functions that run concurrently with `main`, besides the tasks that are recognised.
  std::vector<std::string> tasks;
  VolatileReads volatile_reads = VolatileReads::automatic;
  /// Headers of prototypes with ACSL contracts.
  std::vector<std::string> contracts;
};

enum class Scheme { classic, restricted, upto, widening1, widening2 };
enum class DomainKind { interval, octagon, polyhedra };
enum class Backend { native, ppl };
enum class Widening { standard, bhrz03 };
enum class Dependencies { data, control };

/// Where strata are used.
enum class Focus {
  all,       ///< Everywhere.
  lost,      ///< In loops where a classic pass lost a bound.
  unproved,  ///< On what unproved checks depend on.
};

/// The parts of the default strategy that can be switched off.
enum class Technique {
  thresholds,
  congruences,
  disjunction,
  partitioning,
  unrolling,
  polynomials,
  filters,
  lemmas
};

/// What to compute.
struct Outputs {
  bool checks = true;
  bool invariants = false;
  bool strata = false;
  bool comparison = false;  ///< Each loop's classic invariant beside the stratified one.
};

/// What is left unset is chosen by the default strategy.
struct Options {
  Outputs outputs;

  std::optional<Scheme> scheme;
  std::optional<DomainKind> domain;
  Backend backend = Backend::native;
  Widening widening = Widening::standard;
  std::optional<Dependencies> dependencies;
  std::optional<unsigned> delay;      ///< Joins before the first widening.
  std::optional<unsigned> narrowing;  ///< Descending iterations.
  std::optional<Focus> focus;
  /// The paper's setting: every stratum, the scheme exactly as its equation reads, and no other technique.
  bool bare = false;
  std::set<Technique> without;

  /// The kinds to prove and report; if empty, all but `race`.
  std::set<CheckKind> checks;
  bool trace = false;
  bool certify = false;
  bool export_obligations = false;

  std::optional<double> time_limit_seconds;
  std::optional<std::size_t> memory_limit_mib;
  unsigned jobs = 0;  ///< Threads; zero for one per core. The results do not depend on it.
  /// Once this is true the analysis ends as it does at the time limit.
  const std::atomic<bool>* interrupt = nullptr;
  /// Told each stage's name as it starts, on the calling thread.
  std::function<void(const std::string&)> progress;

  static constexpr unsigned least_effort = 1, default_effort = 3, most_effort = 9;
  /// Each step about doubles every work budget, and loses no proof.
  unsigned effort = default_effort;
  /// Search for inputs that fail the checks that are not proved.
  bool counterexamples = true;

  bool is_checked(CheckKind kind) const {
    return checks.empty() ? kind != CheckKind::race : checks.contains(kind);
  }
};

}  // namespace stratify
