#include "values/interpret.h"

#include <fmt/format.h>

#include "stratify/names.h"
#include "values/code/nodes.h"
#include "values/device_buffers.h"
#include "values/run/calls.h"
#include "values/store/initial.h"

namespace stratify::values {
namespace {

Memory initial_memory(Round& round, Store& store) {
  Memory memory;
  State nothing;
  const Activation start{round.subject.library[round.source.start]};
  const auto evaluate = [&](const ir::Expr& constant) {
    if (constant.is_integer_constant()) return Value::of(Ints::of(constant.value())).with(Value::literal);
    std::deque<Node> nodes;
    return Evaluator(round, store, start, nothing)
        .value(*NodeBuilder(nodes, round.source.pointer_bytes, nullptr)(constant));
  };
  for (ir::ObjectId id = 0; id < round.source.objects.size(); ++id) {
    const ir::Object& object = round.source.objects[id];
    if (object.storage != ir::Object::Storage::fixed) continue;
    const OriginId origin =
        object.is_defined ? 0 : round.subject.origins.of({CauseKind::outside_object, {}, object.name});
    memory.place(Names::of_object(id)) = initial_object(object, evaluate, origin);
  }
  return store.start(memory);
}

std::string meaning_of_volatile(VolatileReads mode, bool is_trusted) {
  const std::string option = fmt::format("--volatile {}: ", name_of(mode));
  if (!is_trusted) return option + "a read of a volatile object gives any value";
  return option + fmt::format(
                      "a volatile object that the program defines{} holds only what the program stores in "
                      "it, unless its address leaves the program",
                      mode == VolatileReads::automatic ? ", and that two contexts access," : "");
}

/// A block that became an edge is taken to be reached if the blocks on both sides are.
void complete_reach(Subject& subject, Context& context) {
  const Code& code = subject.library[context.function];
  const ir::Graph<ir::Statement>& graph = *subject.source.functions[context.function].body;
  for (const Block& block : code.blocks) {
    if (!context.is_reached[block.source]) continue;
    for (const ir::BlockId first : graph.blocks[block.source].successors) {
      ir::BlockId last = first;
      while (code.is_folded[last]) last = graph.blocks[last].successors[0];
      for (ir::BlockId at = first; at != last && context.is_reached[last];
           at = graph.blocks[at].successors[0])
        context.is_reached[at] = true;
    }
  }
}

Attempt interpret_with(Subject& subject, const Plan& plan, const std::set<ir::ObjectId>& device_buffers) {
  auto findings = std::make_unique<Findings>(subject.source);
  findings->device_buffers = device_buffers;
  Round round(subject, plan, *findings);
  Store store(round);
  try {
    const Memory initial = initial_memory(round, store);
    Calls calls(round, store);
    // The stores of threads are widened between passes, so these are like those of a loop.
    round.widened_loops = subject.library.has_threads() ? 1 : 0;
    do {
      round.failures.take_back();
      calls.run_program(initial);
    } while (store.advance());
  } catch (const Abandoned&) {
    return {nullptr, findings->hasty_at, round.machine.steps};
  }
  for (const ir::CheckId id : round.failures.listed()) findings->checks[id].may_fail = true;
  if (store.has_threads()) store.threads().judge_races(round);
  for (Context& context : findings->contexts) complete_reach(subject, context);
  if (findings->reads_volatile)
    findings->assumptions.insert(
        meaning_of_volatile(subject.source.volatile_reads, findings->trusts_volatile));
  findings->steps = round.machine.steps;
  return {std::move(findings), std::nullopt, round.machine.steps};
}

}  // namespace

// A buffer may be read before its address is seen to go to a device, so a round that finds one is run again.
Attempt interpret(Subject& subject, const Plan& plan) {
  std::set<ir::ObjectId> buffers = subject.device_buffers;
  while (true) {
    Attempt attempt = interpret_with(subject, plan, buffers);
    const std::size_t known = buffers.size();
    if (attempt.findings) buffers.merge(find_device_buffers(subject, *attempt.findings));
    // A coarse plan finds too many.
    if (!plan.is_coarse) subject.device_buffers = buffers;
    if (buffers.size() == known) return attempt;
  }
}

}  // namespace stratify::values
