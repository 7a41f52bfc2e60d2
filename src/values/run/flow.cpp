#include "values/run/flow.h"

#include "effort/budgets.h"
#include "ir/flow.h"
#include "values/relate/joining.h"
#include "values/relate/relator.h"
#include "values/run/accesses.h"
#include "values/run/calls.h"
#include "values/run/refiner.h"
#include "values/run/sharing.h"

namespace stratify::values {
namespace {

/// The statements on variables alone.
class Scalars : public Step {
 public:
  using Step::Step;

  bool assign() {
    Value value = evaluator_.fitted(operand(0), instruction_.target);
    if (instruction_.origin != 0) value.blame(instruction_.origin);
    return Step::assign(std::move(value));
  }

  bool assume() {
    const Ints truth = evaluator_.number(operand(0));
    return truth.may_be_nonzero() && (!truth.contains(0) || refine());
  }

  bool refine() {
    Refiner refiner(evaluator_);
    return refiner.assume(operand(0), true) && refiner.propagate(instruction_.equalities);
  }

  bool check(const ir::Check& check) {
    const Ints truth = evaluator_.number(operand(0));
    if (!truth.contains(0)) {
      if (!truth.is_empty()) round_.pass(check.id);
      return !truth.is_empty();
    }
    // The operands of a connective are evaluated apart, so trying the other outcome may show more.
    bool may_fail = true;
    if (truth.may_be_nonzero() && !operand(0).is_range_test && !round_.failures.has(check.id)) {
      State failing = state_;
      Refiner refiner(evaluator_.on(failing));
      may_fail = refiner.assume(operand(0), false) && refiner.propagate(instruction_.equalities);
    }
    judge(check.id, false, may_fail);
    const bool may_pass = truth.may_be_nonzero() && (!check.stops || refine());
    judge(check.id, may_pass, false);
    return may_pass || !check.stops;
  }

  bool check(const ir::CheckInitialized& check) {
    const Value& value = state_.slots[instruction_.target.id];
    OriginId origin = 0;
    if (value.has(Value::unset)) {
      origin =
          round_.subject.origins.of({CauseKind::unset, round_.source.functions[call_.code.function].position,
                                     round_.source.variables[check.variable].name});
    }
    judge(check.id, value.kind() != Value::Kind::nothing, value.has(Value::unset), origin);
    return true;
  }

  bool declare() {
    state_.slots[instruction_.target.id] = Value::uninitialized();
    return true;
  }

  /// Only a coarse plan is used with `setjmp`, so memory already holds all that it ever will.
  bool resume() {
    for (const VarId rank : instruction_.rewound) {
      const Node& variable = call_.code.variables[rank];
      Value& slot = state_.slots[variable.id];
      slot = variable.type.is_pointer() ? join(slot, call_.context->variables[rank])
                                        : Value::any(variable.type).with(slot.flags() & Value::unset);
      round_.record(call_, rank, slot.without(Value::unset));
    }
    return true;
  }
};

/// The single values that make up a value, if they are at most `most`.
std::vector<Value> cases_of(const Value& value, std::size_t most) {
  std::vector<Value> cases;
  if (value.is_exact() || value.has(Value::unset | Value::unknown | Value::invalid | Value::stray))
    return cases;
  if (value.is_integer()) {
    if (value.ints().is_listed() && value.ints().count() <= most)
      value.ints().for_each([&](Wide member) { cases.push_back(Value::of(Ints::point(member))); });
    return cases;
  }
  Wide places = 0;
  value.for_each_target(
      [&](ObjectId, const Ints& offsets) { places += offsets.is_listed() ? offsets.count() : far; });
  value.for_each_target([&](ObjectId id, const Ints& offsets) {
    if (places >= most) return cases.push_back(Value::address(id, offsets));
    offsets.for_each([&](Wide offset) { cases.push_back(Value::address(id, Ints::point(offset))); });
  });
  if (value.has(Value::null)) cases.push_back(Value::address(Value::null));
  if (cases.size() > most) cases.clear();
  return cases;
}

}  // namespace

States Flow::run(State entry) {
  States first;
  first.push_back(std::move(entry));
  run_blocks(0, std::move(first));
  run_between(0, code_.blocks.size());
  const Instruction at_exit;
  for (State& state : at_exit_) {
    for (const ir::ObjectId local : code_.locals) Lives(round_, store_, call_, at_exit, state).end(local);
  }
  return std::move(at_exit_);
}

void Flow::run_between(std::uint32_t position, std::uint32_t end) {
  while (true) {
    const auto next = std::find_if(waiting_.rbegin(), waiting_.rend(),
                                   [&](const Waiting& one) { return one.position >= position; });
    if (next == waiting_.rend() || next->position >= end) return;
    // A jump into the middle of a loop is run as part of the outermost loop that it enters.
    std::uint32_t block = next->position;
    while (code_.blocks[block].parent != ir::none && code_.blocks[block].parent >= position)
      block = code_.blocks[block].parent;
    if (code_.blocks[block].loop == block) {
      run_loop(block);
      position = code_.blocks[block].end;
    } else {
      run_blocks(block, take(block));
      position = block + 1;
    }
  }
}

States Flow::take(std::uint32_t position) {
  const auto found = std::ranges::find(waiting_, position, &Waiting::position);
  if (found == waiting_.end()) return {};
  States states = std::move(found->states);
  waiting_.erase(found);
  return states;
}

void Flow::add(States& states, State&& state, const Uses& uses, std::size_t width) {
  if (states.empty()) return states.push_back(std::move(state));
  const Partition partition{round_.is_hasty() ? 1 : width, round_.plan.partition.reason};
  if (partition.add(states, std::move(state), uses, round_)) round_.findings.crowded.insert(code_.function);
}

void Flow::deliver(std::uint32_t position, State&& state) {
  for (Loop* loop = loop_; loop != nullptr && (position < loop->head || position >= loop->end);
       loop = loop->outer)
    loop->was_left = true;
  auto place = std::ranges::lower_bound(waiting_, position, std::greater(), &Waiting::position);
  if (place == waiting_.end() || place->position != position) place = waiting_.insert(place, {position, {}});
  const Block& block = code_.blocks[position];
  if (block.is_join && !state.facts.empty()) tighten_cells(state, round_);
  if (!block.is_join && place->states.size() < call_.width) return place->states.push_back(std::move(state));
  add(place->states, std::move(state), block.uses, block.loop == position ? loop_width() : call_.width);
}

void Flow::split(const Instruction& instruction, States& states) {
  for (const Node* node : instruction.decisive) {
    if (node->op == ir::Op::variable && !round_.plan.splits) continue;
    for (std::size_t index = states.size(); index-- > 0 && states.size() < call_.width;) {
      States parts;
      const auto add_part = [&](const auto& narrow) {
        State& part = parts.emplace_back(states[index]);
        Refiner refiner(Evaluator(round_, store_, call_, part));
        round_.machine.steps += 4 + part.slots.size() / 8;
        if (!narrow(refiner) || !refiner.propagate(instruction.equalities)) parts.pop_back();
      };
      if (node->op == ir::Op::variable) {
        const std::vector<Value> cases =
            cases_of(states[index].slots[node->id], call_.width - states.size() + 1);
        if (cases.size() < 2) continue;
        for (const Value& one : cases) add_part([&](Refiner& refiner) { return refiner.narrow(*node, one); });
      } else {
        if (Evaluator(round_, store_, call_, states[index]).number(*node).count() < 2) continue;
        for (const bool outcome : {false, true})
          add_part([&](Refiner& refiner) { return refiner.assume(*node, outcome); });
      }
      const auto place = states.erase(states.begin() + static_cast<std::ptrdiff_t>(index));
      states.insert(place, std::make_move_iterator(parts.begin()), std::make_move_iterator(parts.end()));
    }
  }
}

void Flow::execute(const Instruction& instruction, States& states) {
  if ((round_.plan.splits || instruction.sets_flag) && !instruction.decisive.empty() && !round_.is_hasty())
    split(instruction, states);
  if (states.empty()) return;
  round_.machine.steps += states.size();
  if (const auto* call = std::get_if<ir::Call>(instruction.statement)) {
    const std::size_t share = std::max(call_.width / states.size(), std::min<std::size_t>(call_.width, 3));
    States results;
    for (State& state : states) {
      for (State& after : calls_.call(*call, instruction, call_, std::move(state), share))
        add(results, std::move(after), instruction.uses_after, call_.width);
    }
    states = std::move(results);
    return;
  }
  const auto passes = [&](State& state) {
    const auto scalars = [&] { return Scalars(round_, store_, call_, instruction, state); };
    const auto reads = [&] { return Reads(round_, store_, call_, instruction, state); };
    const auto writes = [&] { return Writes(round_, store_, call_, instruction, state); };
    const auto lives = [&] { return Lives(round_, store_, call_, instruction, state); };
    const auto sharing = [&] { return Sharing(round_, store_, call_, instruction, state); };
    return std::visit(
        ir::Overloaded{[&](const ir::Assign&) { return scalars().assign(); },
                       [&](const ir::Assume&) { return scalars().assume(); },
                       [&](const ir::Check& check) { return scalars().check(check); },
                       [&](const ir::Declare&) { return scalars().declare(); },
                       [&](const ir::CheckInitialized& check) { return scalars().check(check); },
                       [&](const ir::Resume&) { return scalars().resume(); },
                       [&](const ir::CheckAccess& access) { return reads().check(access); },
                       [&](const ir::Load& load) { return reads().load(load); },
                       [&](const ir::MeasureString& measure) { return reads().measure(measure); },
                       [&](const ir::Store& store) { return writes().store(store); },
                       [&](const ir::Copy& copy) { return writes().copy(copy); },
                       [&](const ir::Fill&) { return writes().fill(); },
                       [&](const ir::Allocate& allocate) { return lives().allocate(allocate); },
                       [&](const ir::Free& free) { return lives().free(free); },
                       [&](const ir::EndScope& end) { return lives().end(end.object), true; },
                       [&](const ir::Clobber& clobber) {
                         return calls_.clobber(clobber, instruction, call_, state), true;
                       },
                       [&](const ir::Lock& lock) { return sharing().lock(lock); },
                       [&](const ir::CheckRace& race) { return sharing().check(race); },
                       [](const ir::Call&) { return true; }},
        *instruction.statement);
  };
  const auto stops = [&](State& state) {
    if (!round_.plan.relates) return !passes(state);
    return !Relator(Evaluator(round_, store_, call_, state), instruction).run([&] { return passes(state); });
  };
  if (states.size() > 1) {
    states.erase(std::remove_if(states.begin(), states.end(), stops), states.end());
  } else if (stops(states[0])) {
    states.clear();
  }
}

Flow::Ways Flow::ways_out(const Block& block, State& state) {
  Ways ways;
  bool may_hold = false;
  bool may_fail = false;
  for (const Edge& edge : block.edges) {
    if (edge.guard == nullptr) {
      ways.emplace_back(&edge, false);
      continue;
    }
    if (edge.is_else) {
      std::swap(may_hold, may_fail);
    } else {
      Evaluator evaluator(round_, store_, call_, state);
      if (round_.plan.relates && !Relator(evaluator, *edge.guard).survey()) return {};
      const Ints truth = evaluator.number(*edge.guard->operands[0]);
      round_.hints.ranges.clear();
      may_hold = truth.may_be_nonzero();
      may_fail = truth.contains(0);
    }
    if (may_hold) ways.emplace_back(&edge, may_fail);
  }
  round_.machine.steps += (block.edges.size() + 1) / 2;
  return ways;
}

bool Flow::passes_guard(const Edge& edge, bool is_in_doubt, State& state) {
  const auto refine = [&] {
    return !is_in_doubt || Scalars(round_, store_, call_, *edge.guard, state).refine();
  };
  if (!round_.plan.relates || edge.guard == nullptr) return refine();
  return Relator(Evaluator(round_, store_, call_, state), *edge.guard).run(refine);
}

void Flow::leave(const Ways& ways, State state) {
  const auto follow = [&](const Edge& edge, bool is_in_doubt, State taken) {
    if (passes_guard(edge, is_in_doubt, taken)) deliver(edge.target, std::move(taken));
  };
  for (std::size_t index = 0; index + 1 < ways.size(); ++index) {
    round_.machine.steps += 2 + state.slots.size() / 8;
    follow(*ways[index].first, ways[index].second, state);
  }
  if (!ways.empty()) follow(*ways.back().first, ways.back().second, std::move(state));
}

/// Whether a state that goes from one block to another need not wait, since no other can arrive there.
bool Flow::is_next(std::uint32_t from, std::uint32_t to) const {
  const std::uint32_t loop = code_.blocks[from].loop;
  if (code_.blocks[to].loop != loop || to <= from) return false;
  return std::ranges::none_of(waiting_, [&](const Waiting& one) {
    return one.position <= to && (loop == ir::none || one.position > loop);
  });
}

void Flow::run_blocks(std::uint32_t position, States states) {
  while (!states.empty()) {
    const Block& block = code_.blocks[position];
    round_.look_up(call_);
    call_.context->is_reached[block.source] = true;
    for (State& state : states) {
      if (state.facts.list().size() >= effort::linear_facts) round_.findings.full.insert(code_.function);
      if (!state.facts.empty()) state.facts = live_facts(state, block.uses, round_);
    }
    for (const Instruction& instruction : block.instructions) {
      execute(instruction, states);
      if (states.empty()) return;
    }
    if (position == code_.exit) {
      at_exit_ = std::move(states);
      return;
    }
    if (round_.plan.splits && !round_.is_hasty() && !block.edges.empty() && block.edges[0].guard != nullptr)
      split(*block.edges[0].guard, states);
    if (states.size() != 1) {
      for (State& state : states) {
        const Ways ways = ways_out(block, state);
        leave(ways, std::move(state));
      }
      return;
    }
    const Ways ways = ways_out(block, states[0]);
    if (ways.size() == 1 && !ways[0].second && is_next(position, ways[0].first->target)) {
      if (round_.plan.relates && !passes_guard(*ways[0].first, false, states[0])) return;
      position = ways[0].first->target;
      continue;
    }
    leave(ways, std::move(states[0]));
    return;
  }
}

}  // namespace stratify::values
