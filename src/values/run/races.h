#pragma once

#include "values/run/mutexes.h"

namespace stratify::values {

/// Records what each thread accesses in a pass, and under which protection. Two accesses race unless a mutex,
/// the interrupt mask or the order in which threads start keeps them apart.
class Races {
 public:
  struct Access {
    ir::CheckId check = ir::none;  ///< `none` for code that is not there, which has an origin instead.
    OriginId origin = 0;
    ThreadId thread = 0;
    bool is_write = false;
    bool is_atomic = false;
    bool is_masked = false;
    MutexSet held;
    VarSet started;  ///< The threads that its own may have started by then.

    friend auto operator<=>(const Access&, const Access&) = default;
  };
  struct Thread {
    std::string name;  ///< For an alarm.
    ThreadId parent;   ///< No thread's id, unless just one starts it.
    bool is_interrupt;
    bool is_multiple;
  };

  /// `family` is `Names::everything` for an unknown pointer.
  void note(const Access& access, ObjectId family, const Ints& offsets, Wide bytes);
  void clear() { spans_.clear(); }
  /// Fails the checks of the accesses that race. Only the objects that `is_shared` passes can be met twice.
  void judge(const std::vector<Thread>& threads, const std::function<bool(ObjectId)>& is_shared,
             Round& round) const;

 private:
  struct Span {
    Ints offsets;
    Wide bytes = 0;
  };
  using Spans = std::map<Access, Span>;

  static void judge(const std::vector<Thread>& threads, const Spans& own, const Spans& others, Round& round);

  std::map<ObjectId, Spans> spans_;
};

}  // namespace stratify::values
