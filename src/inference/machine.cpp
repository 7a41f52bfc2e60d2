#include "inference/machine.h"

#include "inference/store.h"
#include "ir/flow.h"

namespace stratify::inference {

using ir::Expr;
using ir::Op;

namespace {

constexpr unsigned max_call_depth = 200;
/// A run on numbers up to here is expected to end, and to stay within `Store::max_offset`.
constexpr Number largest_small_value = 100;
constexpr Number widest_choice = 8;

void note_constants(const Expr& expr, std::set<Number>& constants) {
  if (expr.is_integer_constant()) constants.insert(to_number(expr.value()));
  for (const Expr& operand : expr.operands()) note_constants(operand, constants);
}

std::vector<bool> blocks_that_lead_to_exit(const ir::Graph<ir::Statement>& graph) {
  std::vector<std::vector<ir::BlockId>> predecessors(graph.blocks.size());
  for (ir::BlockId block = 0; block < graph.blocks.size(); ++block)
    for (const ir::BlockId next : graph.blocks[block].successors) predecessors[next].push_back(block);
  std::vector<bool> found(graph.blocks.size());
  for (std::vector<ir::BlockId> pending{graph.exit}; !pending.empty();) {
    const ir::BlockId block = pending.back();
    pending.pop_back();
    if (!found[block]) pending.insert(pending.end(), predecessors[block].begin(), predecessors[block].end());
    found[block] = true;
  }
  return found;
}

}  // namespace

class Machine::Execution {
 public:
  Execution(Machine& machine, const Inputs& inputs, const Sample& sample, TermSet numbers,
            std::size_t max_steps)
      : machine_(machine),
        program_(machine.program_),
        inputs_(inputs),
        sample_(sample),
        random_(sample.seed + 1),
        last_step_(machine.steps_ + max_steps),
        store_(inputs, sample, numbers, machine.characters_, run_),
        instances_(program_.objects.size()) {}

  Run run() && {
    const frontend::EntryPoint& entry = inputs_.entry;
    std::vector<Datum> arguments(entry.parameters.size(),
                                 Datum{.object = Datum::wild, .sources = other_data});
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      const Shape& shape = inputs_.interface.shapes[entry.parameters[index].shape];
      if (shape.kind != Shape::Kind::number && shape.kind != Shape::Kind::pointer)
        arguments[index] = store_.allocate(shape.size);
    }
    for (std::size_t index = 0; index < inputs_.terms.size(); ++index) {
      if (inputs_.terms[index].region) continue;
      arguments[inputs_.terms[index].parameter] = store_.value_of(index);
      run_.read |= only(index);
    }
    for (std::size_t index = 0; index < inputs_.regions.size(); ++index)
      if (!inputs_.regions[index].parent)
        arguments[inputs_.regions[index].parameter] = store_.pointer_to(index);
    if (entry.result_bytes > 0) arguments.insert(arguments.begin(), store_.allocate(entry.result_bytes));
    const Datum result = call(entry.function, arguments);
    store_.finish(entry.result_record.empty() ? Datum{} : result);
    return std::move(run_);
  }

 private:
  bool is_running() const { return run_.outcome == Run::Outcome::returned; }
  void abandon() { run_.outcome = is_running() ? Run::Outcome::abandoned : run_.outcome; }

  void fail(ir::CheckId check, TermSet culprits) {
    if (!is_running()) return;
    run_.outcome = (culprits & other_data) != 0 ? Run::Outcome::abandoned : Run::Outcome::failed;
    run_.check = check;
    run_.culprits = culprits;
  }

  /// That is an error only if no input explains it.
  void run_away(TermSet culprits) {
    for (std::size_t index = 0; index < sample_.values.size(); ++index)
      if ((run_.read & only(index)) != 0 && sample_.values[index] > largest_small_value) return abandon();
    fail(ir::none, culprits);
  }

  Datum& variable(VarId id) { return (*frame_)[machine_.slots_[id]]; }

  Datum call(ir::FunctionId id, const std::vector<Datum>& arguments) {
    const ir::Function& function = program_.functions[id];
    if (function.never_returns || depth_ == max_call_depth) abandon();
    if (!function.body || !is_running()) return arbitrary(ir::Type::pointer());
    std::vector<Datum> frame(machine_.frame_sizes_[id]);
    std::vector<Datum>* const caller = std::exchange(frame_, &frame);
    ++depth_;
    for (std::size_t i = 0; i < std::min(arguments.size(), function.parameters.size()); ++i)
      variable(function.parameters[i]) = arguments[i];
    for (ir::BlockId block = function.body->entry; is_running(); block = successor(id, block)) {
      machine_.was_executed_[id][block] = true;
      for (const ir::Statement& statement : function.body->blocks[block].statements)
        if (is_running()) std::visit([&](const auto& step) { execute(step); }, statement);
      machine_.steps_ += function.body->blocks[block].statements.size() + 1;
      if (machine_.steps_ > last_step_) run_away(0);
      if (block == function.body->exit) break;
    }
    const Datum result = function.result != ir::none ? variable(function.result) : Datum{};
    --depth_;
    frame_ = caller;
    return result;
  }

  /// One whose leading assumptions hold, and from which the function can return, if there is such a one.
  ir::BlockId successor(ir::FunctionId function, ir::BlockId from) {
    const ir::Graph<ir::Statement>& graph = *program_.functions[function].body;
    const std::vector<ir::BlockId>& choices = graph.blocks[from].successors;
    if (choices.size() == 1) return choices[0];
    const auto is_open = [&](ir::BlockId block) {
      for (const ir::Statement& statement : graph.blocks[block].statements) {
        const auto* assumption = std::get_if<ir::Assume>(&statement);
        if (assumption == nullptr) return !std::holds_alternative<ir::Resume>(statement);
        const Datum holds = evaluate(assumption->condition);
        run_.tested |= holds.sources;
        if (holds.number == 0) return false;
      }
      return true;
    };
    const std::size_t first = random_();
    for (const bool must_return : {true, false}) {
      for (std::size_t i = 0; i < choices.size(); ++i) {
        const ir::BlockId block = choices[(first + i) % choices.size()];
        if (machine_.leads_to_exit_[function][block] == must_return && is_open(block)) return block;
      }
    }
    abandon();
    return from;
  }

  Datum arbitrary(ir::Type type) {
    const Number value = wrapped(random_() % 4, type.is_integer() ? type : ir::Type::unbounded());
    return {value, 1, type.is_pointer() ? Datum::wild : Datum::null, other_data};
  }

  Datum address_of(ir::ObjectId id) {
    const ir::Object& object = program_.objects[id];
    if (instances_[id] == Datum::null && object.storage == ir::Object::Storage::fixed) {
      const Datum start = store_.allocate(object.size.value_or(Store::max_offset));
      instances_[id] = start.object;
      for (const ir::InitialValue& initial : object.initial)
        if (initial.offset < Store::max_offset)
          store_.store({initial.offset, 0, start.object}, initial.bytes, initial.value.type(),
                       evaluate(initial.value));
      machine_.steps_ += object.initial.size() / 4;
    }
    return {.object = instances_[id]};
  }

  Datum evaluate(const Expr& expr) {
    switch (expr.op()) {
      case Op::constant:
        return expr.type().is_floating() ? Datum{.real = expr.real()} : Datum{to_number(expr.value())};
      case Op::variable:
        return variable(expr.id());
      case Op::any:
        return arbitrary(expr.type());
      case Op::null:
        return {};
      case Op::object_address:
        return address_of(expr.id());
      case Op::function_address:
        return {.object = Datum::wild - 1 - static_cast<std::int32_t>(expr.id())};
      case Op::is_aligned:
      case Op::is_known:
        return {1};
      case Op::convert:
        return converted(evaluate(expr[0]), expr[0].type(), expr.type());
      case Op::negate: {
        const Datum operand = evaluate(expr[0]);
        return computed(Op::subtract, {}, operand, expr.type());
      }
      case Op::logical_not: {
        const Datum operand = evaluate(expr[0]);
        return {.number = operand.number == 0 ? 1 : 0, .sources = operand.sources};
      }
      case Op::select: {
        const Datum condition = evaluate(expr[0]);
        run_.tested |= condition.sources;
        return evaluate(expr[condition.number != 0 ? 1 : 2]);
      }
      default: {
        const Datum first = evaluate(expr[0]);
        return evaluate_binary(expr, first, evaluate(expr[1]));
      }
    }
  }

  Datum evaluate_binary(const Expr& expr, const Datum& a, const Datum& b) {
    const TermSet sources = a.sources | b.sources;
    const std::optional<std::size_t> region = store_.region_of(a);
    switch (expr.op()) {
      case Op::between:
        return {a.number + random_() % (std::clamp<Number>(b.number - a.number, 0, widest_choice) + 1), 0,
                Datum::null, sources | other_data};
      case Op::logical_and:
        return {a.number != 0 && b.number != 0 ? 1 : 0, 0, Datum::null, sources};
      case Op::logical_or:
        return {a.number != 0 || b.number != 0 ? 1 : 0, 0, Datum::null, sources};
      case Op::advance:
      case Op::element: {
        const Number scale = to_number(expr.value());
        if (region && b.number != 0 && scale == inputs_.regions[*region].element->size)
          run_.regions[*region].is_array = true;
        return {
            a.object == Datum::null ? 0 : a.number + wrapped(b.number, ir::Type::integer(80, true)) * scale,
            0, a.object, sources};
      }
      case Op::distance:
        return {(a.number - b.number) / std::max<Number>(to_number(expr.value()), 1), 0, Datum::null,
                sources};
      case Op::same_object:
        if (const std::optional<std::size_t> other = store_.region_of(b); region && other && region != other)
          compared_ = std::minmax(*region, *other);
        return {a.object == b.object ? 1 : 0};
      default:
        if (region && expr[1].op() == Op::null) run_.regions[*region].is_tested = true;
        return computed(expr.op(), a, b, expr[0].type());
    }
  }

  /// Ends the run unless the bytes can be reached.
  bool can_access(const Datum& pointer, const Datum& bytes, ir::CheckId check = ir::none) {
    const TermSet sources = pointer.sources | bytes.sources;
    run_.indices |= sources;
    const bool is_inside = store_.contains(pointer, bytes.number);
    if (is_inside && (pointer.number + bytes.number <= Store::max_offset || check != ir::none)) return true;
    if (is_inside || pointer.object < Datum::null) {
      abandon();
    } else if (store_.region_of(pointer) && pointer.number >= 0 &&
               pointer.number + bytes.number > Store::max_offset) {
      run_away(sources);
    } else {
      fail(check, sources);
    }
    return false;
  }

  template <typename Step>
  void execute(const Step& /*has_no_effect_here*/) {}

  void execute(const ir::Assign& step) { variable(step.target) = evaluate(step.value); }

  // No precondition on terms keeps arbitrary data from overflowing, and the rest of the run is still of use.
  void execute(const ir::Check& step) {
    compared_.reset();
    const Datum holds = evaluate(step.condition);
    run_.indices |= holds.sources;
    const CheckKind kind = machine_.kind_of(step.id);
    if (compared_ && holds.number == 0) {
      run_.cursors = {compared_->first, compared_->second};
      return abandon();
    }
    if (compared_) run_.must_not_overlap.insert(*compared_);
    const bool can_go_on = !step.stops || kind == CheckKind::overflow || kind == CheckKind::shift;
    if (holds.number == 0 && (!can_go_on || (holds.sources != 0 && (holds.sources & other_data) == 0)))
      fail(step.id, holds.sources);
  }

  void execute(const ir::CheckAccess& step) {
    const Datum pointer = evaluate(step.pointer);
    const Datum bytes = evaluate(step.bytes);
    const ir::CheckId check = step.bounds != ir::none ? step.bounds : step.null;
    if (pointer.object == Datum::wild || !can_access(pointer, bytes, check)) return;
    store_.note_access(pointer, bytes.number);
    const std::optional<std::size_t> region = store_.region_of(pointer);
    if (region && step.is_write) run_.regions[*region].is_written = true;
    if (region && step.initialized != ir::none)
      store_.copy(store_.allocate(bytes.number), pointer, static_cast<std::int64_t>(bytes.number));
  }

  void execute(const ir::Load& step) {
    const Datum pointer = evaluate(step.pointer);
    const ir::Type type = program_.variables[step.target].type;
    if (pointer.object == Datum::wild) {
      variable(step.target) = arbitrary(type);
    } else if (can_access(pointer, {step.bytes})) {
      variable(step.target) = store_.load(pointer, step.bytes, type);
    }
  }

  void execute(const ir::Store& step) {
    const Datum pointer = evaluate(step.pointer);
    if (pointer.object != Datum::wild && can_access(pointer, {step.bytes}))
      store_.store(pointer, step.bytes, step.type, evaluate(step.value));
  }

  void execute(const ir::Copy& step) {
    const Datum source = evaluate(step.source);
    const Datum destination = evaluate(step.destination);
    Datum bytes = evaluate(step.bytes);
    // `realloc` reads what there is, which says nothing of how much there must be.
    if (step.is_clipped && store_.region_of(source)) return;
    while (step.is_clipped && bytes.number > 0 && !store_.contains(source, bytes.number)) bytes.number /= 2;
    if (bytes.number == 0 || !can_access(source, bytes) || !can_access(destination, bytes)) return;
    store_.copy(destination, source, static_cast<std::int64_t>(bytes.number));
    machine_.steps_ += static_cast<std::size_t>(bytes.number) / 4;
  }

  void execute(const ir::Fill& step) {
    Datum place = evaluate(step.destination);
    const Datum bytes = evaluate(step.bytes);
    if (bytes.number == 0 || !can_access(place, bytes)) return;
    const Datum value = step.value ? evaluate(*step.value) : Datum{1, 0, Datum::wild, other_data};
    for (const Number end = place.number + bytes.number; place.number < end; ++place.number)
      store_.store(place, 1, ir::Type::integer(8, false), value);
    machine_.steps_ += static_cast<std::size_t>(bytes.number) / 4;
  }

  void execute(const ir::MeasureString& step) {
    Datum place = evaluate(step.pointer);
    const Datum limit = step.limit ? evaluate(*step.limit) : Datum{Store::max_offset};
    if (const std::optional<std::size_t> region = store_.region_of(place); region && !step.limit)
      run_.regions[*region].is_measured = true;
    Datum length{.sources = limit.sources | other_data};
    for (; length.number < limit.number && can_access(place, {1}, step.bounds);
         ++length.number, ++place.number)
      if (store_.load(place, 1, ir::Type::integer(8, false)).number == 0) break;
    machine_.steps_ += static_cast<std::size_t>(length.number);
    variable(step.target) = length;
  }

  void execute(const ir::Allocate& step) {
    const Datum start = store_.allocate(evaluate(step.bytes).number);
    instances_[step.object] = start.object;
    if (step.target != ir::none) variable(step.target) = start;
  }

  void execute(const ir::Free& step) {
    if (const std::optional<std::size_t> region = store_.region_of(evaluate(step.pointer)))
      run_.regions[*region].is_freed = true;
  }

  void execute(const ir::Call& step) {
    if (step.is_asynchronous) return;
    const Datum callee = evaluate(step.callee);
    std::vector<Datum> arguments;
    arguments.reserve(step.arguments.size());
    for (const ir::Argument& argument : step.arguments) arguments.push_back(evaluate(argument.value));
    const auto id = static_cast<ir::FunctionId>(Datum::wild - 1 - callee.object);
    const bool has_body = callee.object < Datum::wild && program_.functions[id].body;
    const Datum result = callee.object < Datum::wild ? call(id, arguments) : Datum{};
    if (step.result != ir::none)
      variable(step.result) = has_body ? result : arbitrary(program_.variables[step.result].type);
  }

  Machine& machine_;
  const ir::SourceProgram& program_;
  const Inputs& inputs_;
  const Sample& sample_;
  std::minstd_rand random_;
  std::size_t last_step_;
  Run run_;
  Store store_;
  std::vector<std::int32_t> instances_;  ///< The newest of each object of the program.
  std::vector<Datum>* frame_ = nullptr;
  unsigned depth_ = 0;
  /// Two regions of which the current check has asked whether they are one.
  std::optional<std::pair<std::size_t, std::size_t>> compared_;
};

Machine::Machine(const ir::SourceProgram& program)
    : program_(program), frame_sizes_(program.functions.size()) {
  for (const ir::SourceVariable& variable : program.variables)
    slots_.push_back(variable.function != ir::none ? frame_sizes_[variable.function]++ : 0);
  for (const ir::Function& function : program.functions) {
    leads_to_exit_.push_back(function.body ? blocks_that_lead_to_exit(*function.body) : std::vector<bool>());
    was_executed_.emplace_back(leads_to_exit_.back().size());
    for (ir::BlockId block = 0; block < leads_to_exit_.back().size(); ++block) {
      for (const ir::Statement& statement : function.body->blocks[block].statements) {
        if (const auto* assumption = std::get_if<ir::Assume>(&statement))
          note_constants(assumption->condition, constants_);
        if (const auto* assignment = std::get_if<ir::Assign>(&statement))
          note_constants(assignment->value, constants_);
      }
    }
  }
  characters_ = {0, '1', 'a', 0xff};
  std::copy(constants_.lower_bound(1), constants_.lower_bound(0xff), std::back_inserter(characters_));
}

Run Machine::run(const Inputs& inputs, const Sample& sample, TermSet numbers, std::size_t max_steps) {
  constexpr std::size_t steps_to_start = 50;
  steps_ += steps_to_start;
  return Execution(*this, inputs, sample, numbers, max_steps).run();
}

bool Machine::has_covered(ir::FunctionId function) const {
  std::set<ir::FunctionId> seen;
  for (std::vector<ir::FunctionId> pending{function}; !pending.empty();) {
    const ir::FunctionId id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    for (ir::BlockId block = 0; block < was_executed_[id].size(); ++block) {
      for (const ir::Statement& statement : program_.functions[id].body->blocks[block].statements) {
        const auto* call = std::get_if<ir::Call>(&statement);
        if (call != nullptr && call->callee.op() == Op::function_address)
          pending.push_back(call->callee.id());
        if (!was_executed_[id][block] &&
            (call != nullptr || std::holds_alternative<ir::CheckAccess>(statement)))
          return false;
      }
    }
  }
  return true;
}

}  // namespace stratify::inference
