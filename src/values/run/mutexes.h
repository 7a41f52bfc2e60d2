#pragma once

#include "values/run/round.h"

namespace stratify::values {

using MutexId = std::uint32_t;
using MutexSet = VarSet;

/// Numbers the mutexes, and keeps in each state how often its thread holds each, and which threads it has
/// started. That lies in the memory of the state, as `Names::world`, so that joins and the cache of calls
/// need not know of them.
class Mutexes {
 public:
  explicit Mutexes(const ir::SourceProgram& source);

  /// Gives a thread its start, with no mutex held.
  void reset(Memory& memory) const;
  /// Those that are held for certain.
  const MutexSet& held(const State& state);

  /// Starts are followed only in a program that is checked for races.
  bool checks_races() const { return checks_races_; }
  void note_start(ThreadId thread, State& state, Round& round) const;
  /// Those that may have been started, of so many.
  static VarSet started(std::size_t threads, const State& state, Round& round);

  /// The place must be in a single object. Nothing if the mutex cannot be relied on.
  std::optional<MutexId> take(ObjectId object, Offset offset, ir::Lock::Kind kind, State& state,
                              Round& round);
  /// Each of these returns the mutexes that may have become free.
  MutexSet give_back(const Value& pointer, State& state, Round& round);
  /// For the mutexes in some bytes, which code that is not followed has been at.
  MutexSet lose(ObjectId object, Offset from, Offset to, State& state, Round& round) const;
  MutexSet leave_sections(State& state, Round& round) const;
  MutexSet lose_all(State& state, Round& round) const;

  bool is_handle(ObjectId id) const { return handles_.contains(id); }
  /// To be called before a write to a handle. One that is set twice stands for no single mutex.
  void note_write(ObjectId id, const Object& before, Round& round);
  /// Whether a mutex has proved unreliable since this was last asked.
  bool take_news() { return std::exchange(has_news_, false); }

 private:
  struct Mutex {
    ObjectId object;
    Offset offset;
    ir::Lock::Kind kind;
  };

  static Ints count_of(Offset place, const State& state, Round& round);
  static void set_count(Offset place, const Ints& count, State& state, Round& round);
  template <typename Test>
  MutexSet lose_if(const Test& is_lost, State& state, Round& round) const;
  void distrust(ObjectId handle, Round& round);

  bool has_locks_ = false;
  bool checks_races_ = false;
  std::vector<Mutex> mutexes_;
  std::set<ObjectId> handles_;
  std::set<ObjectId> distrusted_;
  bool has_news_ = false;
  Shared<Object> last_counts_;
  MutexSet last_held_;
};

}  // namespace stratify::values
