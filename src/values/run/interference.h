#pragma once

#include "values/run/round.h"

namespace stratify::values {

/// What handlers and tasks do to each other, after Miné's thread-modular analysis. Each thread is analysed
/// alone, and sees all that the others were found to store in the pass before. The passes go on until that is
/// stable.
///
/// Nothing else runs while interrupts are off, so such a section sees the others only at its start, and shows
/// only what it leaves at its end. To a task, a whole handler is such a section.
class Interference {
 public:
  Interference(const Names& names, const ir::SourceProgram& source) : names_(names), source_(source) {}

  /// The thread that a call starts. `is_multiple` if several may run at once, or one after another.
  ThreadId start(ContextId context, bool is_interrupt, bool is_multiple, Round& round);
  bool is_multiple(ThreadId thread) const { return threads_[thread].is_multiple; }
  bool is_interrupt(ThreadId thread) const { return threads_[thread].is_interrupt; }
  void enter(ThreadId thread, State& state, Round& round);
  void leave(ThreadId thread, State& state, Round& round);
  /// The mask has changed from one of `before` to one of `after`.
  void change_mask(ThreadId thread, const Ints& before, const Ints& after, State& state, Round& round);

  void note_accessor(ThreadId thread, ObjectId id);
  /// To be called before each access. It adds what other threads may have stored.
  void observe(ThreadId thread, ObjectId id, State& state, Round& round);
  /// To be called after each write.
  void publish(ThreadId thread, ObjectId id, Runs runs, const State& state, Round& round);
  /// The object has come or gone, or has become part of a summary.
  void publish_life(ThreadId thread, ObjectId id, const Object& object, bool is_gone, Round& round);
  /// Its address is stored, where another thread may find it. True if that is news.
  bool note_escape(ObjectId id);
  bool has_escaped(ObjectId id) const { return escaped_.contains(names_[id].family); }
  bool is_shared(ObjectId id) const;

  /// Whether another thread may change the bytes between two accesses of this one.
  bool may_change(ThreadId thread, ObjectId id, const Ints& offsets, Offset bytes, const State& state,
                  Round& round) const;
  bool has_two_accessors(ObjectId id) const { return accessor(id) == several; }

  /// Something that all passes share has changed.
  void note_news() { has_news_ = true; }
  /// Prepares another pass; false if the last one has seen all that can happen.
  bool advance(Round& round);

 private:
  static constexpr ThreadId nobody = ir::none;
  static constexpr ThreadId several = ir::none - 1;

  /// By family: objects whose cells are empty where nothing is stored.
  struct Stores {
    Memory during;  ///< What others can see while the thread is interrupted.
    Memory after;   ///< What a handler leaves.
  };
  struct Thread {
    bool is_interrupt = false;
    bool is_multiple = false;
    Stores found;    ///< In this pass.
    Stores assumed;  ///< From the passes before.
    Memory view;     ///< What others may store while it runs.
    Memory on_entry;
    Memory written;  ///< All that it stores, seen or not.
  };

  ThreadId accessor(ObjectId id) const;
  bool is_masked(const State& state, Round& round) const;
  void apply(const Memory& stores, ObjectId id, State& state, Round& round) const;
  void apply_all(const Memory& stores, State& state, Round& round) const;
  bool add(Memory& stores, ObjectId id, Runs runs, const Object& object, Round& round) const;
  void publish_left(Thread& thread, Memory& stores, const State& state, Round& round) const;
  void build_views(Machine& machine);

  const Names& names_;
  const ir::SourceProgram& source_;
  std::deque<Thread> threads_{1};
  std::map<ContextId, ThreadId> ids_;
  std::vector<ThreadId> accessors_;  ///< By family.
  std::set<ObjectId> escaped_;
  bool has_started_ = false;
  bool has_news_ = false;  ///< A fact that lasts from pass to pass has changed in this one.
  unsigned passes_ = 0;
  bool has_widened_ = false;
  bool is_narrowing_ = false;
};

}  // namespace stratify::values
