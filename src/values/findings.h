#pragma once

#include <deque>
#include <set>

#include "ir/possibilities.h"
#include "values/code/code.h"
#include "values/plan.h"
#include "values/store/names.h"

/// What one round has found out about all executions of a program.
namespace stratify::values {

/// What some code may write.
struct Reach {
  std::set<ObjectId> written;  ///< Families.
  bool writes_exposed = false;

  /// True if it grew.
  bool add(const Reach& other) {
    const std::pair before(written.size(), writes_exposed);
    written.insert(other.written.begin(), other.written.end());
    writes_exposed = writes_exposed || other.writes_exposed;
    return before != std::pair(written.size(), writes_exposed);
  }
};

/// The calls of a function along one chain of calls. One more context for each function takes the calls that
/// have no chain of their own, such as recursive ones.
struct Context {
  struct Call {
    Site site;
    ir::FunctionId callee;
    /// Where it was analysed, which for a call that was seen before is another chain; `none` without a body.
    ContextId context;
    bool is_callback = false;  ///< Made by the outside code that is called there.

    friend auto operator<=>(const Call&, const Call&) = default;
  };

  ir::FunctionId function = ir::none;
  bool is_shared = false;
  std::vector<Value> variables;  ///< All that each was given, by its place among those of the function.
  std::vector<bool> is_reached;  ///< By block.
  std::set<Call> calls;
  std::map<Site, Reach> escapes;  ///< By outside code, from the pointers that it is given there.
  Reach effects;                  ///< By its own statements and by outside code.
  bool may_copy_unset = false;
  std::set<Site> device_writes;  ///< The statements that may write a device's register.
  /// The variables that read an address as a number, each with an object that it may lead to. An unknown
  /// address leads to `Names::everything`.
  std::set<std::pair<VarId, ObjectId>> addresses_read;
  std::set<ir::CheckId> doubted;  ///< Those that may fail here, or that seemed to on the way.
};

/// Of a fixed object, or of the objects of a family together.
struct ObjectFacts {
  Ints sizes;
  bool is_written = false;     ///< Other than through an unknown pointer.
  bool may_get_unset = false;  ///< Bytes that are not initialised may be copied into it.
  /// Its address may have left our sight: it became an integer, or went to outside code.
  bool is_exposed = false;
  ContextId last_writer = ir::none;  ///< It has this among its effects already.
  std::vector<ObjectId> holders;     ///< The families in which a pointer to it may be stored.
  std::vector<ObjectId> held;        ///< The reverse.
};

/// Why a check may fail.
struct Doubt {
  OriginId origin = 0;
  std::set<OriginId>
      suspects;  ///< All origins that it met, and the loops and calls around it that were cut short.
};

/// Two accesses that may happen at once.
struct Race {
  struct Side {
    std::string context;  ///< Like "the handler 'SysTick_Handler'".
    Position position;
    bool is_write = false;
  };
  Side own;
  Side other;
};

/// The work of a loop or recursion that stopped being unrolled. All is zero if it was no longer decided.
struct Cut {
  std::uint64_t spent = 0;    ///< The most that one execution had taken by then.
  std::uint64_t needed = 0;   ///< A low guess of the most that one would take to its end.
  std::uint64_t missing = 0;  ///< The same for the rest of all executions together.

  void add(std::uint64_t done, std::uint64_t rest) {
    spent = std::max(spent, done);
    needed = std::max(needed, done + rest);
    missing += rest;
  }
};

struct Findings {
  explicit Findings(const ir::SourceProgram& source)
      : names(source),
        checks(source.checks.size(), ir::Possibilities::none()),
        doubts(source.checks.size()),
        may_return(source.functions.size()),
        is_reentered(source.functions.size()),
        stops(source.checks.size()) {}

  const ObjectFacts& object(ObjectId id) const {
    static const ObjectFacts nothing;
    return names[id].family < objects.size() ? objects[names[id].family] : nothing;
  }

  bool is_device_buffer(ObjectId id) const {
    return !device_buffers.empty() && names[id].declared != nullptr &&
           device_buffers.contains(names[id].source);
  }

  Names names;
  std::deque<Context> contexts;  ///< The first is that of the start-up code.
  std::deque<ObjectFacts> objects;
  bool has_wild_write = false;  ///< Some write may go through an unknown pointer.
  bool uses_device = false;
  std::set<ir::ObjectId> device_buffers;  ///< A device may write them at any time.
  bool trusts_volatile = false;  ///< Some `volatile` object was taken to hold only what is stored in it.
  bool reads_volatile = false;

  std::vector<ir::Possibilities> checks;
  std::vector<Doubt> doubts;  ///< By check.
  std::map<ir::CheckId, Race> races;
  std::vector<bool> may_return;  ///< By function.
  std::vector<bool> is_reentered;
  std::set<std::string> assumptions;
  std::map<Repetition, Cut> cut_short;
  std::set<ir::FunctionId> crowded;     ///< Where paths were merged that a wider plan would have kept apart.
  std::set<ir::FunctionId> summarised;  ///< Where heap objects were merged for lack of names.
  std::set<ir::FunctionId> merged;      ///< Those of which some calls got no context of their own.
  std::set<ir::FunctionId> full;        ///< Where a state had no room for further linear facts.
  std::optional<Limit> hasty_at;        ///< Where the round ran out of steps.
  std::vector<bool> stops;  ///< By check that may fail: whether the executions that do stop there.
  std::uint64_t steps = 0;
};

}  // namespace stratify::values
