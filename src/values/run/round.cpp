#include "values/run/round.h"

#include "effort/budgets.h"

namespace stratify::values {
namespace {

constexpr std::uint64_t steps_between_looks = 20'000;
constexpr std::uint64_t quick_steps = 200'000;

}  // namespace

OriginId origin_at(const Instruction& instruction, const State& state) {
  for (const Slot slot : instruction.reads) {
    const Value& value = state.slots[slot];
    if (value.origin() != 0 && !value.is_exact()) return value.origin();
  }
  return instruction.origin;
}

void Round::look_closely(const Activation& call) {
  next_look_ = machine.steps + steps_between_looks;
  if (plan.is_coarse) return;
  const ir::Function& function = source.functions[call.code.function];
  if (is_hasty() && !findings.hasty_at)
    findings.hasty_at = Limit{effort::round_steps.name, function.name, function.position};
  if (machine.steps > plan.most_steps || subject.must_stop()) throw Abandoned{};
  // A quick round is finished all the same, since it may show that a check fails whenever it is reached.
  if (!plan.open.empty() && hopeful_ == 0 && machine.steps > quick_steps) throw Abandoned{};
}

void Round::fail(ir::CheckId id, const Activation& call, const Instruction& instruction, const State& state,
                 OriginId origin) {
  if (id == ir::none) return;
  Doubt& doubt = findings.doubts[id];
  if (!failures.has(id)) doubt.origin = 0;
  if (origin == 0) origin = origin_at(instruction, state);
  if (doubt.origin == 0) doubt.origin = origin;
  doubt.suspects.insert(origin);
  for (const Slot slot : instruction.reads) doubt.suspects.insert(state.slots[slot].origin());
  call.context->doubted.insert(id);
  const auto* check = std::get_if<ir::Check>(instruction.statement);
  findings.stops[id] = check != nullptr ? check->stops : source.checks[id].kind != CheckKind::uninitialized;
  fail_again(id);
}

void Round::fail_again(ir::CheckId id) {
  if (failures.note(id)) findings.doubts[id].suspects.insert(summaries.begin(), summaries.end());
  if (widened_loops == 0 && !plan.open.empty() && plan.open[id] && lost_.insert(id).second) --hopeful_;
  machine.steps += 2;
}

}  // namespace stratify::values
