#pragma once

#include "values/run/interference.h"

namespace stratify::values {

/// The way to the objects of a state. It keeps the facts that outlast a state: who holds whose address, what
/// is exposed, and what other threads must be told. Under a coarse plan it holds the one memory of all
/// states.
class Store {
 public:
  explicit Store(Round& round)
      : round_(round),
        threads_(round.names, round.source),
        has_threads_(round.subject.library.has_threads() && !round.plan.is_coarse) {}

  /// The memory at the start of the program.
  Memory start(const Memory& initial);
  Interference& threads() { return threads_; }
  /// False under a coarse plan too, which does not tell them apart.
  bool has_threads() const { return has_threads_; }
  ThreadId thread = 0;  ///< The one that is being analysed.

  /// Null if there is no such object.
  const Object* inspect(State& state, ObjectId id) {
    round_.accesses.note(id);
    if (has_threads_) return threads_.observe(thread, id, state, round_);
    return (round_.plan.is_coarse ? shared_ : state.memory)[id].get();
  }
  /// Whether reads of the object give any value.
  bool is_unpredictable(ObjectId id, bool is_read_as_volatile) {
    return round_.findings.is_device_buffer(id) ||
           ((is_read_as_volatile || round_.names[id].declared->is_volatile) && !holds_what_is_stored(id));
  }
  /// Whether a cell may change between two accesses with no write in between.
  bool may_change(const State& state, ObjectId id, const Ints& offsets, Offset bytes) {
    return round_.plan.is_coarse
               ? round_.subject.library.has_threads()
               : has_threads_ && threads_.may_change(thread, id, offsets, bytes, state, round_);
  }

  /// The object must have been inspected. Without a grain the write is certain, if the object is a single
  /// one.
  void write(State& state, ObjectId id, Runs runs, std::optional<Grain> grain);
  void write_cell(State& state, ObjectId id, Offset offset, Offset bytes, const Value& value);
  /// Any byte of the object may get any value.
  void forget(State& state, ObjectId id, OriginId origin, bool may_unset = false);
  /// The same for each exposed object, as after a write through an unknown pointer.
  void forget_exposed(State& state, OriginId origin, bool may_unset = false);
  /// The same for each object that is not constant.
  void forget_all(State& state, OriginId origin);
  /// Code that is not known may have turned interrupts on.
  void forget_mask(State& state);
  /// Tells the other threads that such code is about to read some objects, and to write those of `reach`.
  void hand_over(State& state, const std::set<ObjectId>& read, const Reach& reach, OriginId origin);

  /// Makes a new, uninitialised object of this name.
  void create(State& state, ObjectId id, const Ints& size);
  /// Makes the object part of a summary, which may not exist yet. The pointers to it are left to the caller.
  void fold(State& state, ObjectId id, ObjectId summary);
  /// Ends the object, or perhaps does. The pointers to it are left to the caller.
  void end(State& state, ObjectId id, bool is_certain);
  /// Corrects the pointers of a state, in its variables and in memory.
  void redirect(State& state, const Fates& fates);

  bool is_twin_written(ObjectId id) const { return written_twins_.contains(id); }
  /// Whether pointers to the object are corrected when it ends or gets older. That cannot be done in other
  /// threads, so an object that they share keeps one name, and says itself whether it may be gone.
  bool is_followed(ObjectId id) const {
    return !round_.plan.is_coarse && !(has_threads_ && threads_.is_shared(id));
  }

  /// Other threads may get its address, and with that all that it holds.
  void note_escape(ObjectId id);
  void expose(const Value& address);
  void expose(ObjectId id);
  /// The families and functions that are exposed.
  const std::vector<ObjectId>& exposed();
  /// Records that the object may hold this value.
  void note_held(ObjectId holder, const Value& value);

  /// Under a coarse plan: counts changes, and gives the count at which an object or a result last changed.
  std::uint64_t now() const { return clock_; }
  std::uint64_t last_change(ObjectId id) const { return id < changes_.size() ? changes_[id].time : 0; }
  void note_change(ObjectId id);
  /// Under a coarse plan: does what the writes through unknown pointers have left for later.
  void apply_wild_writes();

  /// Prepares another pass over the whole program; false if none is needed.
  bool advance();

 private:
  struct Change {
    std::uint64_t time = 0;
    unsigned count = 0;
    /// Since then it has been given any bytes, and unset ones. This only saves work.
    bool is_forgotten = false;
    bool is_unset = false;
  };
  struct WildWrite {
    OriginId origin;
    bool may_unset;
  };

  void forget_each_exposed(State& state, OriginId origin, bool may_unset);
  bool holds_what_is_stored(ObjectId id);
  void write_shared(ObjectId id, Runs runs, Grain grain);
  void overwrite(State& state, ObjectId id, Runs runs, std::optional<Grain> grain);
  bool is_mask(ObjectId id) const {
    return round_.source.interrupt_mask != ir::none && id == Names::of_object(round_.source.interrupt_mask);
  }

  Round& round_;
  Interference threads_;
  const bool has_threads_;
  std::vector<ObjectId> exposed_;
  std::set<ObjectId> named_;  ///< Those that have existed.
  std::set<ObjectId> written_twins_;
  std::set<ObjectId> trusted_;     ///< The volatile objects that were taken to hold what is stored.
  std::set<ObjectId> distrusted_;  ///< Those for which that proved wrong.

  Memory shared_;
  std::optional<WildWrite> wild_write_;
  std::vector<Change> changes_;
  std::uint64_t clock_ = 0;
};

}  // namespace stratify::values
