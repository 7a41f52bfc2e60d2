#pragma once

#include "values/relate/crossing.h"
#include "values/run/cache.h"
#include "values/run/evaluator.h"

namespace stratify::values {

/// Analyses each call where it stands. The result of a call is a list of states whose slots are the returned
/// value and then the parameters, and whose fates start at the call.
class Calls {
 public:
  Calls(Round& round, Store& store);

  /// One pass over the whole program.
  void run_program(const Memory& initial);
  /// The caller's states after the call. The callee may keep `width` states apart.
  States call(const ir::Call& call, const Instruction& instruction, Activation& caller, State state,
              std::size_t width);
  void clobber(const ir::Clobber& clobber, const Instruction& instruction, const Activation& caller,
               State& state);

 private:
  struct Request {
    ir::FunctionId callee;
    std::vector<Value> arguments;
    Activation* caller;
    Site site;
    std::size_t width;
    ThreadId thread;
    bool is_callback = false;
    Facts facts;
  };
  /// The fixpoint of a recursion.
  struct Summary {
    Activation* head = nullptr;
    std::size_t level = 0;  ///< Of the head, in the stack.
    State entry;
    std::optional<State> exit;
    std::set<ObjectId> written;
    unsigned entry_changes = 0;
    unsigned exit_changes = 0;
    bool has_grown = false;
    bool is_used = false;
    OriginId origin = 0;
  };
  /// All calls of one function under a coarse plan.
  struct Merged {
    std::vector<Value> arguments;
    std::optional<Value> result;
    std::vector<ObjectId> inputs;
    std::vector<ir::CheckId> failures;
    std::uint64_t analysed_at = 0;
    unsigned changes = 0;
    bool is_called = false;
    bool is_stale = false;
  };
  /// The calls of one function that are under way in the current thread.
  struct Running {
    std::vector<const std::vector<Value>*> arguments;
    std::uint64_t start = 0;  ///< The work done when the outermost began.
    Summary* summary = nullptr;
  };

  // calls.cpp
  void call_function(const ir::Call& call, const Instruction& instruction, Activation& caller,
                     ir::FunctionId callee, State state, std::size_t width, States& results);
  std::vector<Value> bind(const ir::Call& call, const Instruction& instruction, Evaluator& evaluator,
                          ir::FunctionId callee);
  Facts facts_for(const Request& request, Crossing& crossing);
  /// The caller's state, but for the result, after one way in which a call returns.
  void resume(State& state, State& exit);
  void start_thread(const ir::Call& call, Request request, State& state);
  States invoke(const Request& request, Memory memory);
  States run(const Request& request, ContextId context, Memory memory, Summary* summary = nullptr);
  Running& running(const Request& request);
  States analyse(const Request& request, Memory memory);
  /// Analyses a call and remembers it, unless that would be unsound.
  States remember(const Request& request, const Memory& memory, bool is_general);
  States generalise(const Request& request, const Memory& memory);
  bool suits(const Cache::Entry& entry, const Request& request);
  States replay(const Cache::Entry& entry, const Memory& memory);
  ContextId context_of(const Request& request);
  ContextId shared_context(ir::FunctionId function);
  ContextId add_context(ir::FunctionId function, bool is_shared);
  static void link(const Request& request, ContextId context);

  // recursion.cpp
  bool may_unroll(const Request& request);
  States summarise(const Request& request, ContextId context, Memory memory);
  States recur(const Request& request, Summary& summary, const Memory& memory);
  States apply(const Summary& summary, const Memory& memory,
               const std::vector<std::pair<ObjectId, ObjectId>>& twins);
  States invoke_merged(const Request& request);
  void analyse_merged(ir::FunctionId function);
  void settle_merged();

  // outside.cpp
  void call_outside(const ir::Call& call, const Instruction& instruction, Activation& caller,
                    ir::FunctionId callee, State state, States& results);
  struct Handed {
    Value pointer;
    bool is_writable;
  };
  void escape(const std::vector<Handed>& pointers, bool is_call, const Activation& caller, const Site& site,
              OriginId origin, State& state);
  void call_back(const ir::Call& call, const Instruction& instruction, Activation& caller,
                 const std::vector<Handed>& pointers, OriginId origin, State& state);
  std::vector<ir::FunctionId> exposed_functions();

  Round& round_;
  Store& store_;
  Cache cache_;
  std::vector<std::map<std::pair<Site, ir::FunctionId>, ContextId>> children_;  ///< By context.
  std::vector<ContextId> shared_contexts_;
  std::size_t recorded_values_ = 0;
  std::deque<std::vector<Running>> running_;  ///< By thread and function.
  std::vector<Merged> merged_;
  std::vector<VarSet>
      touched_;  ///< By function: the families that its calls have accessed, if facts are kept.
  std::map<std::pair<const ir::Call*, ir::FunctionId>, OriginId> outside_origins_;
  std::vector<ObjectId> defined_outside_;  ///< The variables that any call to outside code may change.
  std::size_t level_ = 0;                  ///< How many calls are under way.
  unsigned summaries_ = 0;
  /// The lowest level whose unfinished summary, or start of a thread, the current call rests on.
  std::size_t unfinished_ = SIZE_MAX;
};

}  // namespace stratify::values
