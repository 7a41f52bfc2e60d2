#include <algorithm>
#include <cmath>

#include "refute/run/machine.h"

namespace stratify::refute {
namespace {

/// A real stack is finite too.
constexpr std::size_t max_call_depth = 2000;
/// Of a long run, only the start can be steered.
constexpr std::size_t max_path = 3000;
/// Of a block within one library call. More are no progress.
constexpr std::uint32_t max_counted_visits = 12;

/// An arm that stands for no execution: the second return of `setjmp`, or a read that only exposes pointers.
bool is_phantom(const ir::Block<ir::Statement>& arm) {
  if (arm.statements.empty()) return false;
  return std::holds_alternative<ir::Resume>(arm.statements.front()) ||
         (arm.successors.empty() && std::holds_alternative<ir::Load>(arm.statements.back()) &&
          !std::holds_alternative<ir::Assume>(arm.statements.front()));
}

}  // namespace

Machine::Machine(Workbench& bench, const Plan& plan, Allowance allowance, Narrator* narrator)
    : bench_(bench),
      atlas_(bench.atlas),
      program_(atlas_.program),
      plan_(plan),
      allowance_(allowance),
      narrator_(narrator),
      memory_(program_) {}

Trace Machine::run() && {
  try {
    if (narrator_) narrator_->watch(memory_);
    enter_function(program_.start, nullptr, {});
    while (true) step();
  } catch (const RunEnded&) {
    return std::move(trace_);
  }
}

void Machine::spend(std::uint64_t work) {
  trace_.work += work;
  if (trace_.work <= allowance_.in_all) return;
  trace_.is_cut_short = true;
  throw RunEnded();
}

void Machine::step() {
  spend(1 + memory_.take_work() / 32);
  pass_marks();
  const ir::Block<ir::Statement>& block = frame_->graph->blocks[frame_->block];
  if (frame_->index < block.statements.size()) {
    std::visit([this](const auto& statement) { this->execute(statement); },
               block.statements[frame_->index++]);
  } else if (frame_->block == Graph::exit) {
    leave_function();
  } else if (block.successors.size() == 1) {
    enter_block(block.successors.front());
  } else {
    choose_successor(block);
  }
}

void Machine::enter_block(ir::BlockId block) {
  frame_->block = block;
  frame_->index = frame_->mark = 0;
  cover(milestone(block, visits_of(block)));
  if (frame_->excursion && frame_->excursion->role.kind == LibraryRole::Kind::computes)
    ++frame_->excursion->visits[block];
}

std::uint32_t Machine::milestone(ir::BlockId block, std::uint32_t step) {
  const std::uint32_t id = atlas_.functions[frame_->function].first_block + block;
  if (step == 0) return id;
  const auto [entry, is_new] = bench_.milestones.try_emplace({id, step}, bench_.is_covered.size());
  if (is_new) bench_.is_covered.push_back(false);
  return entry->second;
}

std::uint32_t Machine::visits_of(ir::BlockId block) const {
  if (!frame_->excursion) return 0;
  const auto found = frame_->excursion->visits.find(block);
  return found == frame_->excursion->visits.end() ? 0 : std::min(found->second, max_counted_visits);
}

void Machine::cover(std::uint32_t target) {
  trace_.new_blocks += bench_.is_covered[target] ? 0 : 1;
  bench_.is_covered[target] = true;
}

// A branch of the interpreter's own code, which is steered like one of the program.
bool Machine::decide(const Value& condition, std::uint32_t step) {
  spend(2);
  const auto target = [&](bool holds) {
    return milestone(frame_->block, max_counted_visits + 1 + 2 * step + (holds ? 1 : 0));
  };
  const bool holds = condition.is_true();
  cover(target(holds));
  if (!condition.term || trace_.path.size() >= max_path) return holds;
  const ir::Expr fails = logical_not(*condition.term);
  trace_.forks.push_back({Fork::Kind::branch, target(!holds), holds ? fails : *condition.term,
                          trace_.path.size(), trace_.inputs.values.size()});
  trace_.path.push_back(holds ? *condition.term : fails);
  return holds;
}

Value Machine::guard_of(ir::BlockId arm) {
  const std::vector<ir::Statement>& statements = frame_->graph->blocks[arm].statements;
  const std::vector<Atlas::Mark>& marks = atlas_.marks[atlas_.functions[frame_->function].first_block + arm];
  Value guard = Value::of(1);
  for (std::size_t index = 0; index < statements.size(); ++index) {
    const auto* assumption = std::get_if<ir::Assume>(&statements[index]);
    if (assumption == nullptr || (index > 0 && !marks.empty() && marks.front().index <= index)) break;
    if (!assumption->condition.is_deterministic()) return {};
    Value condition = evaluate(assumption->condition);
    guard = index == 0 ? std::move(condition) : compute(ir::Op::logical_and, guard, condition);
    // What follows a condition that is false need not have a meaning.
    if (guard.is_known() && !guard.is_true() && !guard.term) break;
  }
  return guard;
}

void Machine::choose_successor(const ir::Block<ir::Statement>& block) {
  if (block.successors.empty()) return jump_back();
  spend(block.successors.size());
  std::vector<ir::BlockId> possible;
  Value taken;
  bool is_in_doubt = false;
  for (const ir::BlockId arm : block.successors) {
    const ir::Block<ir::Statement>& next = frame_->graph->blocks[arm];
    if (is_phantom(next)) {
      if (std::holds_alternative<ir::Resume>(next.statements.front()) && last_checked_.is_in_object()) {
        for (Frame& frame : frames_) frame.landings.erase({last_checked_.instance, last_checked_.number});
        frame_->landings[{last_checked_.instance, last_checked_.number}] = arm;
      }
      continue;
    }
    Value guard = guard_of(arm);
    if (!guard.is_known()) {
      is_in_doubt = true;
    } else if (guard.is_true()) {
      possible.push_back(arm);
      taken = std::move(guard);
    } else {
      note_branch(guard, arm);
    }
  }
  if (possible.empty() && !is_in_doubt) throw RunEnded();
  if (is_in_doubt || (possible.size() > 1 && frame_->excursion && !is_choice_free()))
    return skip_rest_of_model();
  if (possible.size() > 1) return enter_block(choose_freely(block, possible));
  note_path(taken);
  enter_block(possible.front());
  // Its first assumption has just been evaluated.
  const std::vector<ir::Statement>& statements = frame_->graph->blocks[frame_->block].statements;
  if (!statements.empty() && std::holds_alternative<ir::Assume>(statements.front())) frame_->index = 1;
}

// Start-up code chooses among the entry points. In the user's code, the compiler chooses the order of
// operands.
ir::BlockId Machine::choose_freely(const ir::Block<ir::Statement>& block, std::span<const ir::BlockId> arms) {
  const bool is_callers =
      frame_->excursion || (frame_->function == program_.start && program_.entries.size() > 1);
  if (!is_callers && frame_->function != program_.start && atlas_.has_computed_goto) throw RunEnded();
  const Value choice =
      input(&block, 0, Domain::between(0, arms.size() - 1), is_callers ? Value() : Value::of(0));
  const std::size_t chosen = choice.number.to_int64();
  for (std::size_t index = 0; index < arms.size(); ++index)
    if (index != chosen) note_branch(compute(ir::Op::equal, choice, Value::of(index)), arms[index]);
  note_path(compute(ir::Op::equal, choice, Value::of(chosen)));
  if (narrator_ && chosen != 0 && !is_callers && frame_->function != program_.start)
    narrator_->cannot_be_forced();
  return arms[chosen];
}

void Machine::note_branch(const Value& other_way, ir::BlockId arm) {
  const std::uint32_t block = atlas_.functions[frame_->function].first_block + arm;
  if (!other_way.term || trace_.path.size() >= max_path || !atlas_.is_promising[block]) return;
  trace_.forks.push_back({Fork::Kind::branch, milestone(arm, visits_of(arm)), *other_way.term,
                          trace_.path.size(), trace_.inputs.values.size()});
}

void Machine::note_passage(const Value& other_way) {
  if (!other_way.term || trace_.path.size() >= max_path) return;
  trace_.forks.push_back({Fork::Kind::passage, milestone(frame_->block, frame_->index), *other_way.term,
                          trace_.path.size(), trace_.inputs.values.size()});
}

void Machine::note_path(const Value& condition) {
  if (condition.term && trace_.path.size() < max_path) trace_.path.push_back(*condition.term);
}

bool Machine::require(ir::CheckId check, const Value& condition, bool is_detectable,
                      const std::vector<ir::Shown>& shown) {
  if (!condition.is_known()) {
    if (is_open(check)) throw RunEnded();
    return true;
  }
  if (!is_open(check)) {
    if (!condition.is_true()) throw RunEnded();
    return true;
  }
  std::optional<ir::Expr> fails;
  if (condition.term) fails = logical_not(*condition.term);
  const std::size_t inputs = trace_.inputs.values.size();
  if (condition.is_true()) {
    if (fails && trace_.path.size() < max_path)
      trace_.forks.push_back({Fork::Kind::check, check, *fails, trace_.path.size(), inputs});
    note_path(condition);
    return true;
  }
  // Code that is not supported need not be wrong.
  const CheckKind kind = program_.checks[check].kind;
  if (kind == CheckKind::unsupported) throw RunEnded();
  if (std::ranges::find(trace_.failures, check, &Failure::check) == trace_.failures.end())
    trace_.failures.push_back({check, fails, trace_.path.size(), inputs});
  if (narrator_ && narrator_->waits_for(check)) {
    for (const ir::Shown& part : shown)
      if (part.value.is_deterministic()) narrator_->show(part.text, evaluate(part.value), part.value.type());
    for (const ir::Statement& next :
         std::span(frame_->graph->blocks[frame_->block].statements).subspan(frame_->index))
      if (const auto* call = std::get_if<ir::Call>(&next)) narrator_->expect(*call);
    narrator_->fail(is_detectable, frame_->excursion ? &frame_->excursion->call : nullptr);
    throw RunEnded();
  }
  if (kind == CheckKind::uninitialized) return false;
  note_passage(condition);
  throw RunEnded();
}

void Machine::note_margins(ir::CheckId check, const ir::Expr& condition, unsigned& comparison) {
  if (condition.is_logical()) {
    for (const ir::Expr& operand : condition.operands()) note_margins(check, operand, comparison);
  } else if (condition.is_condition() && condition.op() != ir::Op::equal) {
    note_margin(check, comparison++, evaluate(condition[0]), evaluate(condition[1]));
  }
}

void Machine::note_margin(ir::CheckId check, unsigned comparison, const Value& a, const Value& b) {
  if (!a.is_known() || a.kind != b.kind || bench_.stories.contains(check)) return;
  const double margin =
      std::abs(a.kind == Value::Kind::real ? a.real - b.real : (a.number - b.number).to_double());
  const auto [least, is_new] = bench_.margins.try_emplace({check, comparison}, margin);
  if (!is_new && !(margin <= least->second)) return;
  trace_.is_nearer = trace_.is_nearer || is_new || margin < least->second;
  least->second = margin;
  trace_.approaches[check] = trace_.forks.size();
}

void Machine::enter_function(ir::FunctionId id, const ir::Call* call, const std::vector<Value>& arguments) {
  const ir::Function& function = program_.functions[id];
  const Atlas::Function& shape = atlas_.functions[id];
  spend(4 + shape.variables / 8);
  if (frames_.size() == max_call_depth) throw RunEnded();
  if (narrator_ && call && !function.is_model) {
    if (frame_->function == program_.start) {
      narrator_->enter_from_outside(id, arguments);
    } else {
      narrator_->enter(function.name, call->position);
    }
  }
  frame_ = &frames_.emplace_back(Frame{.function = id,
                                       .graph = &*function.body,
                                       .call = call,
                                       .variables = std::vector<Variable>(shape.variables),
                                       .objects = std::vector<InstanceId>(shape.objects)});
  for (std::size_t index = 0; index < std::min(arguments.size(), function.parameters.size()); ++index) {
    const ir::Type wanted = program_.variables[function.parameters[index]].type;
    const ir::Type given = call->arguments[index].value.type();
    const Value& argument = arguments[index];
    const bool fits =
        given.kind == wanted.kind &&
        (wanted.is_integer() ? !argument.is_number() || wanted.wrap(argument.number) == argument.number
                             : given.bits == wanted.bits);
    if (fits) variable(function.parameters[index]).value = argument;
  }
  enter_block(Graph::entry);
}

void Machine::pop_frame() {
  if (narrator_ && !program_.functions[frame_->function].is_model) narrator_->leave();
  for (const InstanceId id : frame_->allocated) memory_[id].is_alive = false;
  frames_.pop_back();
  frame_ = &frames_.back();
}

// The model of `longjmp` only stops. Any other block without successors ends the program.
void Machine::jump_back() {
  const OutsideCall* call = frame_->excursion ? &frame_->excursion->call : nullptr;
  if (!call || !call->name.ends_with("longjmp") || call->arguments.size() != 2 ||
      !call->arguments[1].is_number())
    throw RunEnded();
  const std::pair buffer(call->arguments[0].instance, call->arguments[0].number);
  if (std::ranges::none_of(frames_, [&](const Frame& frame) { return frame.landings.contains(buffer); }))
    throw RunEnded();
  jump_value_ = call->arguments[1].is_true() ? call->arguments[1] : Value::of(1);
  while (!frame_->landings.contains(buffer)) pop_frame();
  // ASan lifts its guards from the stack at a jump.
  for (const Frame& frame : frames_)
    for (const InstanceId id : frame.allocated) memory_[id].is_guarded = false;
  frame_->excursion.reset();
  enter_block(frame_->landings[buffer]);
  frame_->index = 1;
}

void Machine::leave_function() {
  const ir::Function& function = program_.functions[frame_->function];
  const ir::Call* call = frame_->call;
  if (call == nullptr) throw RunEnded();
  std::optional<ir::Type> type;
  Value result;
  if (function.result != ir::none) {
    type = program_.variables[function.result].type;
    result = variable(function.result).value;
  }
  if (frame_->excursion) end_excursion(result, type);
  pop_frame();
  if (call->result != ir::none)
    variable(call->result) = {type == program_.variables[call->result].type ? std::move(result) : Value()};
}

}  // namespace stratify::refute
