#include "certify/replay/run.h"

#include <algorithm>
#include <bit>

#include "certify/replay/step.h"

namespace stratify::certify::replay {
namespace {

using Graph = ir::Graph<ir::Statement>;
using States = std::vector<State>;

/// Deeper calls are not followed, which bounds the stack.
constexpr unsigned deepest = 256;
/// A loop that may already have ended gets this fraction of the allowance.
constexpr unsigned open_loop_divisor = 16;
constexpr unsigned haste_divisor = 1024;
/// Once a loop is cut short, its first pass only joins, and the ends that still move stop at its constants
/// for the next few.
constexpr unsigned passes_with_stops = 4;

/// One run of a loop, from its entry to its last iteration.
struct LoopRun {
  std::uint32_t head;
  const Schedule::Loop* loop;
  std::uint64_t work_at_entry;
  std::optional<std::uint64_t> work_at_exit;  ///< When a state first could both leave it and stay.
  std::uint64_t iterations = 0;
  unsigned passes = 0;           ///< Since it was cut short.
  std::optional<State> earlier;  ///< A state at the head that has been run.
};

struct Activity {
  unsigned depth = 0;
  std::uint64_t work_at_entry = 0;  ///< Of the outermost call.
};

class Runner {
 public:
  Runner(World& world, const Plan& plan, Shortfall& shortfall, const std::function<bool()>& must_stop)
      : world_(world),
        program_(world.program),
        plan_(plan),
        shortfall_(shortfall),
        must_stop_(must_stop),
        activities_(program_.functions.size()) {}

  void run_all() {
    follow(program_.start, entry_of(program_.start, Memory(world_)));
    // Such a run may skip further calls.
    for (std::size_t next = 0; next < skipped_.size(); ++next) {
      const ir::FunctionId id = skipped_[next];
      State state = entry_of(id, Memory(world_));
      state.memory.forget(Scope::shared, true);
      follow(id, std::move(state));
    }
  }

 private:
  using Pending = std::map<std::uint32_t, States>;

  bool is_spent(std::uint64_t since, std::uint64_t allowance) {
    const bool is_over =
        world_.work - since > (world_.work > plan_.steps / 2 ? allowance / haste_divisor : allowance);
    shortfall_.of_allowance = shortfall_.of_allowance || is_over;
    return is_over;
  }

  void look_up() {
    if (++world_.work < next_look_) return;
    next_look_ = world_.work + 4096;
    shortfall_.of_allowance = shortfall_.of_allowance || world_.work > plan_.steps;
    if (world_.work > plan_.steps || must_stop_()) throw GivenUp();
  }

  State copy_of(const State& state) {
    world_.work += 2 + state.variables.size() / 4 + state.memory.size() / 8;
    return state;
  }

  bool absorb_state(State& state, const State& other, const Merging& merging = {}) {
    bool has_grown = state.memory.absorb(other.memory, merging);
    for (std::size_t slot = 0; slot < state.variables.size(); ++slot)
      has_grown |= absorb(state.variables[slot], other.variables[slot], merging);
    world_.work += state.variables.size() / 2;
    return has_grown;
  }

  void add(States& states, State state) {
    if (states.size() < plan_.paths) return states.push_back(std::move(state));
    shortfall_.of_paths |= absorb_state(states.back(), state);
  }

  /// The innermost loop finishes an iteration, then starts the next, and only then is left.
  Pending::iterator choose(Pending& pending, std::vector<LoopRun>& loops) {
    for (; !loops.empty(); loops.pop_back()) {
      const LoopRun& run = loops.back();
      const auto inside = std::find_if(pending.upper_bound(run.head), pending.end(), [&](const auto& entry) {
        return run.loop->ranks.contains(entry.first);
      });
      if (inside != pending.end()) return inside;
      if (const auto head = pending.find(run.head); head != pending.end()) return head;
      widened_loops_ -= run.passes > 0 ? 1 : 0;
    }
    return pending.begin();
  }

  /// Tells whether the states at the head of the loop need to be run, and widens them if the loop is too
  /// long.
  bool starts_iteration(LoopRun& run, States& states) {
    const bool is_cut =
        run.passes > 0 || is_spent(run.work_at_entry, plan_.allowance) ||
        (run.work_at_exit && is_spent(*run.work_at_exit, plan_.allowance / open_loop_divisor));
    // States that stayed apart for ever would leave no room for those of the next iteration.
    for (; states.size() > 1 && (is_cut || run.work_at_exit); states.pop_back())
      absorb_state(states.front(), states.back());
    if (!is_cut) {
      // Brent's test finds a loop that only repeats itself.
      if (states.size() > 1 || !std::has_single_bit(++run.iterations)) return true;
      if (run.earlier && !absorb_state(*run.earlier, states.front())) return false;
      if (run.work_at_exit || run.iterations >= 64) run.earlier = copy_of(states.front());
      return true;
    }
    if (run.passes++ == 0) {
      ++widened_loops_;
      run.earlier = copy_of(states.front());
      return true;
    }
    const Merging merging{run.passes > 2, run.passes > 2 + passes_with_stops ? std::span<const Integer>()
                                                                             : std::span(run.loop->stops)};
    if (!absorb_state(*run.earlier, states.front(), merging)) return false;
    states.front() = copy_of(*run.earlier);
    return true;
  }

  bool may_enter(const ir::Block<ir::Statement>& block, const Frame& frame, State& state) {
    const auto* guard =
        block.statements.empty() ? nullptr : std::get_if<ir::Assume>(&block.statements.front());
    return guard == nullptr || Evaluator(world_, frame, state).number(guard->condition).range.may_be_true();
  }

  void execute(const ir::Statement& statement, const Frame& frame, States& states) {
    if (const auto* call = std::get_if<ir::Call>(&statement)) {
      for (State& state : std::exchange(states, {})) make_call(*call, frame, std::move(state), states);
      return;
    }
    for (std::size_t at = states.size(); at-- > 0;) {
      look_up();
      if (!std::visit(Step(world_, frame, states[at], widened_loops_ > 0), statement))
        states.erase(states.begin() + static_cast<std::ptrdiff_t>(at));
    }
  }

  /// The states at the exit.
  States run_body(const Frame& frame, State start) {
    const Graph& graph = *program_.functions[frame.function].body;
    const Schedule& schedule = schedules_.try_emplace(frame.function, graph).first->second;
    States result;
    std::vector<LoopRun> loops;
    Pending pending;
    pending[0].push_back(std::move(start));
    std::vector<ir::BlockId> next;
    for (auto chosen = choose(pending, loops); chosen != pending.end(); chosen = choose(pending, loops)) {
      look_up();
      const std::uint32_t rank = chosen->first;
      States states = std::move(pending.extract(chosen).mapped());
      if (const auto loop = schedule.loops.find(rank); loop != schedule.loops.end()) {
        if (loops.empty() || loops.back().head != rank) loops.push_back({rank, &loop->second, world_.work});
        if (!starts_iteration(loops.back(), states)) continue;
      }
      const ir::BlockId block = schedule.blocks[rank];
      for (const ir::Statement& statement : graph.blocks[block].statements) execute(statement, frame, states);
      for (State& state : states) {
        if (block == Graph::exit) {
          add(result, std::move(state));
          continue;
        }
        next = graph.blocks[block].successors;
        if (next.size() > 1)
          std::erase_if(next, [&](ir::BlockId to) { return !may_enter(graph.blocks[to], frame, state); });
        const auto go = [&](ir::BlockId to, State there) {
          for (auto run = loops.rbegin();
               next.size() > 1 && run != loops.rend() && !run->loop->ranks.contains(schedule.rank[to]); ++run)
            run->work_at_exit = run->work_at_exit.value_or(world_.work);
          add(pending[schedule.rank[to]], std::move(there));
        };
        for (std::size_t at = 0; at + 1 < next.size(); ++at) go(next[at], copy_of(state));
        if (!next.empty()) go(next.back(), std::move(state));
      }
    }
    return result;
  }

  /// The parameters have any values.
  State entry_of(ir::FunctionId id, Memory memory) {
    State state{std::vector(world_.survey.frame_sizes[id], Value::unset()), std::move(memory)};
    for (const VarId parameter : program_.functions[id].parameters)
      state.variables[world_.survey.slots[parameter]] = {};
    world_.work += 4 + state.variables.size() / 4;
    return state;
  }

  States follow(ir::FunctionId id, State state) {
    Activity& activity = activities_[id];
    if (activity.depth == 0) activity.work_at_entry = world_.work;
    const Frame frame{id, activity.depth++};
    ++depth_;
    States exits = run_body(frame, std::move(state));
    --depth_;
    --activity.depth;
    for (State& exit : exits) {
      for (const ir::ObjectId local : world_.survey.locals[id])
        end_life(world_, exit, world_.of_object(local, frame.depth));
    }
    return exits;
  }

  /// The function will be run once more in the end, from any state.
  void skip(ir::FunctionId id) {
    if (std::ranges::find(skipped_, id) == skipped_.end()) skipped_.push_back(id);
  }

  static void lose_sight(State& state) {
    state.memory.forget(Scope::shared, true);
    state.memory.release_any();
  }

  /// It may write what it is given or defines, and call each function whose address may have reached it.
  void call_outside(const ir::Call& call, const Frame& frame, State& state) {
    const auto may_lead_to_objects = [&](const ir::Argument& argument) {
      const Value value = Evaluator(world_, frame, state).value(argument.value);
      if (!value.is_address()) return argument.value.type().is_pointer() && !value.is_zero();
      return !std::ranges::all_of(*value.targets, [&](InstanceId id) {
        const ir::Object* object = world_.declared(id);
        return object != nullptr && !world_.is_in(id, Scope::everything) && object->element_size == 1;
      });
    };
    const bool is_handed =
        world_.survey.has_foreign_object || std::ranges::any_of(call.arguments, may_lead_to_objects);
    state.memory.forget(is_handed ? Scope::addressed : Scope::foreign, false);
    for (const ir::FunctionId id : world_.survey.addressed_functions) skip(id);
    if (!world_.survey.addressed_functions.empty()) lose_sight(state);
  }

  /// Where the types of the two sides disagree, a value arrives only if it fits.
  static Value passed(const Value& value, ir::Type from, ir::Type to) {
    const bool fits = from == to || (from.is_integer() && to.is_integer() && !value.is_address() &&
                                     leq(value.integers(), to.range()));
    return fits ? value : Value();
  }

  void call_function(const ir::Call& call, ir::FunctionId id, const Frame& frame, State state,
                     States& results) {
    const auto finish = [&](State after, Value result) {
      if (call.result != ir::none) Evaluator(world_, frame, after).variable(call.result) = std::move(result);
      add(results, std::move(after));
    };
    const ir::Function* callee = id == ir::none ? nullptr : &program_.functions[id];
    if (callee == nullptr || !callee->body) {
      call_outside(call, frame, state);
      if (callee == nullptr || !callee->never_returns || call.is_asynchronous) finish(std::move(state), {});
      return;
    }
    if (call.is_asynchronous || depth_ == deepest ||
        (activities_[id].depth > 0 && is_spent(activities_[id].work_at_entry, plan_.allowance))) {
      skip(id);
      if (!call.is_asynchronous) lose_sight(state);
      return finish(std::move(state), {});
    }
    std::vector<Value> arguments;
    for (std::size_t at = 0; at < std::min(call.arguments.size(), callee->parameters.size()); ++at) {
      const ir::Expr& argument = call.arguments[at].value;
      arguments.push_back(passed(Evaluator(world_, frame, state).value(argument), argument.type(),
                                 program_.variables[callee->parameters[at]].type));
    }
    State entry = entry_of(id, std::move(state.memory));
    for (std::size_t at = 0; at < arguments.size(); ++at)
      entry.variables[world_.survey.slots[callee->parameters[at]]] = std::move(arguments[at]);
    States exits = follow(id, std::move(entry));
    for (State& exit : exits) {
      Value result;
      if (callee->result != ir::none && call.result != ir::none) {
        const ir::Type type = program_.variables[callee->result].type;
        const Frame inside{id};
        result = passed(Evaluator(world_, inside, exit).value(ir::Expr::variable(callee->result, type)), type,
                        program_.variables[call.result].type);
      }
      exit.variables = &exit == &exits.back() ? std::move(state.variables) : state.variables;
      finish(std::move(exit), std::move(result));
    }
  }

  void make_call(const ir::Call& call, const Frame& frame, State state, States& results) {
    look_up();
    if (call.is_asynchronous) world_.unsettle(Scope::shared);
    if (std::ranges::any_of(call.arguments, &ir::Argument::goes_to_device)) world_.unsettle(Scope::addressed);
    const Value pointer = Evaluator(world_, frame, state).value(call.callee);
    std::vector<ir::FunctionId> callees;
    if (pointer.is_address()) {
      for (const InstanceId id : *pointer.targets)
        callees.push_back(pointer.integers() == Interval::point(0) ? world_[id].function : ir::none);
    } else if (!pointer.is_zero()) {
      callees.push_back(ir::none);
    }
    const bool is_unknown = std::ranges::count(callees, ir::none) != 0;
    world_.judge(call.null, is_unknown || pointer.may_be_null || callees.empty());
    for (const ir::FunctionId id : callees)
      world_.judge(call.type, id == ir::none || !program_.functions[id].suits(call.signatures));
    for (std::size_t at = 0; at + 1 < callees.size(); ++at)
      call_function(call, callees[at], frame, copy_of(state), results);
    if (!callees.empty()) call_function(call, callees.back(), frame, std::move(state), results);
  }

  World& world_;
  const ir::SourceProgram& program_;
  const Plan& plan_;
  Shortfall& shortfall_;
  const std::function<bool()>& must_stop_;
  std::map<ir::FunctionId, Schedule> schedules_;
  std::vector<Activity> activities_;     ///< By function.
  std::vector<ir::FunctionId> skipped_;  ///< The functions of which some call was not followed.
  unsigned depth_ = 0;
  unsigned widened_loops_ = 0;  ///< Among those under way.
  std::uint64_t next_look_ = 0;
};

}  // namespace

void run(World& world, const Plan& plan, Shortfall& shortfall, const std::function<bool()>& must_stop) {
  Runner(world, plan, shortfall, must_stop).run_all();
}

}  // namespace stratify::certify::replay
