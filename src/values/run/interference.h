#pragma once

#include "values/run/races.h"

namespace stratify::values {

/// What handlers and tasks do to each other, after Miné's thread-modular analysis. Each thread is analysed
/// alone, and sees all that the others were found to store in the pass before. The passes go on until that is
/// stable.
///
/// Nothing else runs while interrupts are off, so such a section sees the others only at its start, and shows
/// only what it leaves at its end. To a task, a whole handler is such a section. What a thread stores under a
/// mutex is likewise hidden, but only from those who hold that mutex.
class Interference {
 public:
  Interference(const Names& names, const ir::SourceProgram& source)
      : names_(names), source_(source), mutexes_(source) {}

  /// Prepares the memory at the start of the program.
  void begin(Memory& memory) const { mutexes_.reset(memory); }
  /// The thread that `parent` starts in this state. `is_multiple` if several may run at once, or one after
  /// another.
  ThreadId start(ThreadId parent, ContextId context, bool is_interrupt, bool is_multiple, State& state,
                 Round& round);
  bool is_multiple(ThreadId thread) const { return threads_[thread].is_multiple; }
  bool is_interrupt(ThreadId thread) const { return threads_[thread].is_interrupt; }
  void enter(ThreadId thread, State& state, Round& round);
  void leave(ThreadId thread, State& state, Round& round);
  /// The mask has changed from one of `before` to one of `after`.
  void change_mask(ThreadId thread, const Ints& before, const Ints& after, State& state, Round& round);

  /// `mutex` is one place in a single object.
  void lock(ThreadId thread, const Value& mutex, ir::Lock::Kind kind, State& state, Round& round);
  void unlock(ThreadId thread, const Value& mutex, State& state, Round& round);
  /// To be called before each write. It may give back the mutexes that it overwrites.
  void disturb(ThreadId thread, ObjectId id, Offset from, Offset to, State& state, Round& round);
  void lose_mutexes(ThreadId thread, ObjectId id, Offset from, Offset to, State& state, Round& round);
  /// Code with no body may let other tasks run.
  void leave_sections(ThreadId thread, State& state, Round& round);

  void note_accessor(ThreadId thread, ObjectId id);
  /// To be called before each access. Gives the object with what other threads may have stored.
  const Object* observe(ThreadId thread, ObjectId id, State& state, Round& round);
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
                  Round& round);
  bool has_two_accessors(ObjectId id) const { return accessor(id) == several; }

  /// For the races. The thread, the check and the kind of the access must be filled in.
  void note_access(Races::Access access, const Value& pointer, Wide bytes, const State& state, Round& round);
  /// After the last pass.
  void judge_races(Round& round) const;

  /// Something that all passes share has changed.
  void note_news() { has_news_ = true; }
  /// Whether this pass ends once the start-up code has started its handlers. They cost little, so they settle
  /// among themselves before the rest is analysed again.
  bool is_short_pass() const { return is_short_pass_; }
  /// Prepares another pass; false if the last one has seen all that can happen.
  bool advance(Round& round);

 private:
  static constexpr ThreadId nobody = ir::none;
  static constexpr ThreadId several = ir::none - 1;

  /// A way in which stores get to other threads.
  struct Channel {
    enum class Kind : std::uint8_t {
      during,    ///< What others can see while the thread is interrupted.
      after,     ///< What a handler leaves.
      released,  ///< What is left when `mutex` is given back.
    };
    Kind kind;
    MutexSet held;  ///< At the store. It is hidden from those who hold one of these.
    MutexId mutex = 0;

    friend auto operator<=>(const Channel&, const Channel&) = default;
  };
  /// Each memory has by family an object whose cells are empty where nothing is stored.
  using Stores = std::map<Channel, Memory>;
  /// An object with the stores of others, which is kept since the next access is likely to ask for the same.
  struct Sight {
    Shared<Object> own;
    Shared<Object> stores;
    Shared<Object> seen;
  };
  struct Thread {
    bool is_interrupt = false;
    bool is_multiple = false;
    ContextId context = 0;
    ThreadId parent = nobody;
    Stores found;                        ///< In this pass.
    Stores assumed;                      ///< From the passes before.
    Memory view;                         ///< What others may store with no mutex while it runs.
    Stores guarded;                      ///< What they may store with some.
    std::map<MutexSet, Memory> passing;  ///< The part of that which gets past each set of mutexes.
    Memory on_entry;
    // What it has stored in this pass, and others may see only later:
    Memory written;                     ///< All of a handler's.
    std::map<MutexSet, Memory> masked;  ///< By the mutexes that it held.
    std::map<MutexSet, Memory> locked;
  };

  ThreadId accessor(ObjectId id) const;
  Ints mask_of(const State& state, Round& round) const;
  bool is_masked(const State& state, Round& round) const { return !mask_of(state, round).contains(0); }
  void apply(const Memory& stores, ObjectId id, State& state, Round& round) const;
  void apply_all(const Memory& stores, State& state, Round& round) const;
  bool add(Memory& stores, ObjectId id, Runs runs, const Object& object, Round& round) const;
  static const Shared<Object>& seen_with(const Shared<Object>& own, const Shared<Object>& stores,
                                         Sight& sight, Round& round);
  const Memory& passing(Thread& thread, const State& state, Round& round);
  void publish_left(const Memory& written, Memory& stores, const State& state, Round& round) const;
  void publish_masked(Thread& thread, const State& state, Round& round) const;
  void publish_locked(Thread& thread, const MutexSet& freed, const State& state, Round& round) const;
  bool assume_found(Round& round);
  void build_views(Machine& machine);

  const Names& names_;
  const ir::SourceProgram& source_;
  Mutexes mutexes_;
  Races races_;
  std::deque<Thread> threads_{1};
  std::deque<std::array<Sight, 2>> sights_;  ///< By object: with the view, and with what passes the mutexes.
  std::map<ObjectId, unsigned> growths_;     ///< By family: the passes in which its stores grew.
  std::map<ContextId, ThreadId> ids_;
  std::vector<ThreadId> accessors_;  ///< By family.
  std::set<ObjectId> escaped_;
  bool has_started_ = false;
  bool has_news_ = false;  ///< A fact that lasts from pass to pass has changed in this one.
  bool has_widened_ = false;
  bool is_narrowing_ = false;
  bool is_short_pass_ = false;
};

}  // namespace stratify::values
