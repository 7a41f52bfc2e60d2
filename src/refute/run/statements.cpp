#include <algorithm>

#include "refute/run/machine.h"

namespace stratify::refute {
namespace {

using ir::Op;

/// Past these a real allocation may fail, or overflow the stack.
constexpr std::uint64_t max_heap_object = std::uint64_t{1} << 30;
constexpr std::uint64_t max_stack_object = std::uint64_t{1} << 22;
/// The least that ASan guards beside an object.
constexpr int guarded_bytes = 12;

/// Whether UBSan makes the same check. The first words of its message say which of a kind it is.
bool is_sanitized(const ir::CheckSite& site) {
  if (site.kind == CheckKind::bounds)
    return site.alarm.starts_with("index ") || site.alarm.starts_with("array length ");
  return site.kind == CheckKind::assertion || site.kind == CheckKind::division ||
         site.kind == CheckKind::overflow || site.kind == CheckKind::shift;
}

}  // namespace

void Machine::execute(const ir::Assign& statement) {
  Value value = evaluate(statement.value);
  if (value.term && statement.value.is_condition())
    note_passage(compute(Op::not_equal, value, Value::of(value.number)));
  variable(statement.target) = {std::move(value)};
}

void Machine::execute(const ir::Assume& statement) {
  const Value condition = evaluate(statement.condition);
  if (!condition.is_known()) {
    // A model may say something of a value that it leaves open.
    if (!frame_->excursion) throw RunEnded();
    const ir::Expr& fact = statement.condition;
    if (fact.op() == Op::not_equal && fact[0].op() == Op::variable && fact[0].type().is_integer() &&
        fact[1].is_constant(0))
      variable(fact[0].id()).value.signs &= ~Value::zero;
    return;
  }
  if (condition.is_true()) return note_path(condition);
  note_passage(condition);
  throw RunEnded();
}

void Machine::execute(const ir::Check& statement) {
  const bool is_detectable =
      is_open(statement.id) && !frame_->excursion && is_sanitized(program_.checks[statement.id]);
  require(statement.id, evaluate(statement.condition), is_detectable, statement.shown);
  unsigned comparison = 0;
  if (is_open(statement.id) && statement.condition.is_deterministic())
    note_margins(statement.id, statement.condition, comparison);
}

void Machine::execute(const ir::Declare& statement) { variable(statement.variable) = {.is_set = false}; }

void Machine::execute(const ir::CheckInitialized& statement) {
  if (is_open(statement.id)) require(statement.id, Value::of(variable(statement.variable).is_set), false);
}

void Machine::execute(const ir::CheckAccess& statement) {
  const Value pointer = evaluate(statement.pointer);
  const Value bytes = evaluate(statement.bytes);
  last_checked_ = pointer;
  if (!pointer.is_in_object()) {
    if (pointer.is_null() || pointer.instance == near_null) {
      if (narrator_) narrator_->touch(pointer, statement.is_write);
      // A member of a null pointer is not null itself, and points to no object.
      // UBSan has then stopped where its address was taken.
      require(is_open(statement.null) ? statement.null : statement.lifetime, Value::of(0),
              bytes.is_known() && bytes.is_true() && (pointer.is_null() || is_open(statement.null)));
    }
    // A device, or an address that is not known.
    if (is_open(statement.null) || is_open(statement.lifetime) || is_open(statement.bounds)) throw RunEnded();
    return;
  }
  if (narrator_) narrator_->touch(pointer, statement.is_write);
  const Instance& target = memory_[pointer.instance];
  if (narrator_ && !target.is_alive && !target.is_heap && target.object != ir::none) {
    const ir::FunctionId owner = program_.objects[target.object].function;
    if (std::ranges::find(frames_, owner, &Frame::function) != frames_.end())
      narrator_->leave_scope_in(owner);
  }
  require(statement.lifetime, Value::of(target.is_alive), target.is_guarded);
  if (statement.bounds != ir::none) check_bounds(statement, pointer, bytes);
  if (is_open(statement.initialized) && bytes.is_number()) {
    const std::optional<Span> span = locate(pointer, bytes.number);
    require(statement.initialized,
            Value::of(!memory_.is_unset(span->instance, span->offset, bytes.number.to_int64())), false);
  }
}

void Machine::check_bounds(const ir::CheckAccess& statement, const Value& pointer, const Value& bytes) {
  if (!is_open(statement.bounds)) return;
  const Instance& target = instance(pointer.instance);
  const Value offset = offset_of(pointer);
  const Value fits = compute(Op::logical_and, compute(Op::less_equal, Value::of(0), offset),
                             compute(Op::less_equal, compute(Op::add, offset, bytes), target.size));
  if (!fits.is_known()) throw RunEnded();
  if (fits.is_true()) {
    require(statement.bounds,
            statement.is_write && target.is_constant && bytes.is_true() ? Value::of(0) : fits, true);
    note_margin(statement.bounds, 0, Value::of(offset.number + bytes.number), target.size);
    note_margin(statement.bounds, 1, offset, Value::of(0));
    return;
  }
  if (target.is_open_ended || target.function != ir::none) throw RunEnded();
  const bool is_fixed =
      target.object != ir::none && program_.objects[target.object].storage == ir::Object::Storage::fixed;
  const bool is_near =
      offset.number < target.size.number + guarded_bytes && offset.number >= (is_fixed ? 0 : -guarded_bytes);
  if (narrator_ && narrator_->waits_for(statement.bounds))
    narrator_->overrun(pointer, bytes.number, statement.is_write);
  // It makes an empty block one byte long, and does not look into `setjmp`.
  const bool is_spared = (target.is_heap && offset.number == 0 && bytes.number == 1) || is_landing_next();
  require(statement.bounds, fits, is_near && !is_spared && target.is_guarded && bytes.is_true());
}

bool Machine::is_landing_next() const {
  return std::ranges::any_of(frame_->graph->blocks[frame_->block].successors, [&](ir::BlockId arm) {
    const std::vector<ir::Statement>& statements = frame_->graph->blocks[arm].statements;
    return !statements.empty() && std::holds_alternative<ir::Resume>(statements.front());
  });
}

void Machine::note_zero(const Value& pointer) {
  if (pointer.term) memory_[pointer.instance].text_end = offset_of(pointer);
}

std::optional<Machine::Span> Machine::locate(const Value& pointer, const Integer& bytes) {
  if (pointer.is_number() && !pointer.is_null()) {
    if (narrator_) narrator_->cannot_be_forced();
    return std::nullopt;
  }
  if (!pointer.is_in_object()) throw RunEnded();
  const Instance& target = instance(pointer.instance);
  if (pointer.number < 0 || bytes < 0 || pointer.number + bytes > target.size.number) throw RunEnded();
  return Span{pointer.instance, static_cast<std::uint64_t>(pointer.number.to_int64())};
}

Machine::Span Machine::locate_for_writing(const Value& pointer, const Integer& bytes) {
  const std::optional<Span> span = locate(pointer, bytes);
  if (!span) throw RunEnded();
  if (frame_->excursion && narrator_)
    frame_->excursion->call.writes.push_back(
        {span->instance, span->offset, static_cast<std::uint64_t>(bytes.to_int64())});
  return *span;
}

void Machine::execute(const ir::Load& statement) {
  const Value pointer = evaluate(statement.pointer);
  const ir::Type type = program_.variables[statement.target].type;
  Value value;
  if (statement.is_volatile) {
    value = read_volatile(&statement, {}, pointer, type, statement.bytes);
  } else if (const std::optional<Span> span =
                 pointer.is_known() ? locate(pointer, statement.bytes) : std::nullopt) {
    value = memory_.load(span->instance, span->offset, type, statement.bytes);
    // Another entry of a table of pointers leads elsewhere.
    if (pointer.term && type.is_pointer())
      note_passage(compute(Op::not_equal, offset_of(pointer), Value::of(pointer.number)));
    if (!value.is_known() && is_open(statement.initialized))
      require(statement.initialized,
              Value::of(!memory_.is_unset(span->instance, span->offset, statement.bytes)), false);
  }
  trace_.work += 2;
  variable(statement.target) = {std::move(value)};
}

void Machine::execute(const ir::Store& statement) {
  const Value pointer = evaluate(statement.pointer);
  const Value value = evaluate(statement.value);
  if (!pointer.is_known()) {
    // Its checks have passed, so it stays within the object that it starts from.
    const Value base = evaluate(base_of(statement.pointer));
    if (base.is_in_object()) return memory_.forget(base.instance);
  }
  if (!locate(pointer, statement.bytes)) return;
  const Span span = locate_for_writing(pointer, statement.bytes);
  memory_.store(span.instance, span.offset, value, statement.bytes);
  if (statement.bytes == 1 && value.is_null()) note_zero(pointer);
  trace_.work += 2;
}

void Machine::execute(const ir::Copy& statement) {
  const Value destination = evaluate(statement.destination);
  const Value source = evaluate(statement.source);
  Value bytes = evaluate(statement.bytes);
  if (bytes.is_null()) return;
  if (!destination.is_in_object()) throw RunEnded();
  if (!bytes.is_number() || !source.is_in_object()) return memory_.forget(destination.instance);
  if (statement.is_clipped)
    bytes.number = std::min(bytes.number, instance(source.instance).size.number - source.number);
  const Span from = *locate(source, bytes.number);
  const Span to = locate_for_writing(destination, bytes.number);
  memory_.copy(to.instance, to.offset, from.instance, from.offset, bytes.number.to_int64());
}

void Machine::execute(const ir::Fill& statement) {
  const Value destination = evaluate(statement.destination);
  const Value bytes = evaluate(statement.bytes);
  if (bytes.is_null()) return;
  if (!destination.is_in_object()) throw RunEnded();
  if (!bytes.is_number()) return memory_.forget(destination.instance);
  const Span span = locate_for_writing(destination, bytes.number);
  const std::uint64_t size = bytes.number.to_int64();
  if (statement.value && statement.value->is_constant(0)) note_zero(destination);
  if (!statement.value && frame_->excursion && !frame_->excursion->choices.words.empty()) {
    const Text word = take_first(frame_->excursion->choices.words);
    if (word.size() != size) throw RunEnded();
    for (std::size_t index = 0; index < size; ++index)
      memory_.store(span.instance, span.offset + index, word[index], 1);
    return;
  }
  if (statement.value || !is_choice_free())
    return memory_.fill(span.instance, span.offset, statement.value ? evaluate(*statement.value) : Value(),
                        size);
  // The caller of a library may change its exported variables, but need not.
  const ir::ObjectId object = memory_[span.instance].object;
  if (frame_->excursion || object == ir::none || !program_.objects[object].is_exported)
    choose_bytes(&statement, 0, span, size);
}

void Machine::execute(const ir::MeasureString& statement) {
  const Value pointer = evaluate(statement.pointer);
  const std::optional<Value> limit =
      statement.limit ? std::optional(evaluate(*statement.limit)) : std::nullopt;
  Value length;
  if (pointer.is_in_object() && (!limit || limit->is_number())) {
    const Instance& string = instance(pointer.instance);
    for (Integer count = 0;; count += 1) {
      const Integer offset = pointer.number + count;
      if (limit && count == limit->number) {
        length = *limit;
        break;
      }
      if (offset < 0 || offset >= string.size.number) {
        if (string.is_open_ended) throw RunEnded();
        require(statement.bounds, Value::of(0), offset == string.size.number);
      }
      spend(1);
      const Byte byte = memory_.byte(pointer.instance, offset.to_int64());
      if (byte.state == Byte::State::unset && is_open(statement.initialized))
        require(statement.initialized, Value::of(0), false);
      if (byte.state != Byte::State::known || memory_.is_part_of_address(byte)) break;
      if (byte.value != 0) continue;
      // A string from outside is as long as an input says.
      const bool is_whole = string.text_end.term && offset == string.text_end.number;
      length =
          is_whole ? compute(Op::subtract, string.text_end, Value::of(pointer.number)) : Value::of(count);
      break;
    }
  }
  if (!length.is_known() && is_open(statement.bounds)) throw RunEnded();
  variable(statement.target) = {std::move(length)};
}

void Machine::execute(const ir::Allocate& statement) {
  const ir::Object& object = program_.objects[statement.object];
  const bool is_heap = object.storage == ir::Object::Storage::heap;
  const Value size = evaluate(statement.bytes);
  if (!size.is_number() || size.number < 0) throw RunEnded();
  const Value is_modest =
      compute(Op::less_equal, size, Value::of(is_heap ? max_heap_object : max_stack_object));
  if (!is_modest.is_true()) {
    note_passage(is_modest);
    throw RunEnded();
  }
  note_path(is_modest);
  spend(4);
  const InstanceId id = memory_.add({.object = statement.object, .size = size, .is_heap = is_heap});
  if (!is_heap) {
    if (object.function != frame_->function) throw RunEnded();
    // Temporaries have no guards, and a variable takes the place that it had in the last round of a loop.
    memory_[id].is_guarded = !object.name.empty() || statement.target != ir::none;
    memory_[std::exchange(frame_->objects[atlas_.object_slots[statement.object]], id)].is_guarded = false;
    frame_->allocated.push_back(id);
  }
  if (statement.target != ir::none) variable(statement.target) = {Value::start_of(id)};
}

void Machine::execute(const ir::EndScope& statement) {
  if (const Value address = address_of(statement.object); address.is_in_object())
    memory_[address.instance].is_alive = false;
}

void Machine::execute(const ir::Free& statement) {
  const Value pointer = evaluate(statement.pointer);
  if (pointer.is_null()) return;
  if (!pointer.is_in_object() || memory_[pointer.instance].is_open_ended) throw RunEnded();
  Instance& block = memory_[pointer.instance];
  require(
      statement.lifetime,
      block.is_heap && block.is_alive ? compute(Op::equal, offset_of(pointer), Value::of(0)) : Value::of(0),
      true);
  block.is_alive = false;
  if (frame_->excursion) frame_->excursion->call.has_freed = true;
}

void Machine::execute(const ir::Call& statement) {
  if (statement.is_asynchronous) return start_context(statement);
  const Value pointer = evaluate(statement.callee);
  if (pointer.is_null()) require(statement.null, Value::of(0), true);
  if (!pointer.is_in_object() || !pointer.number.is_zero() || memory_[pointer.instance].function == ir::none)
    throw RunEnded();
  const ir::FunctionId id = memory_[pointer.instance].function;
  const ir::Function& callee = program_.functions[id];
  if (statement.type != ir::none)
    require(statement.type, Value::of(callee.suits(statement.signatures)), false);
  std::vector<Value> arguments;
  arguments.reserve(statement.arguments.size());
  for (const ir::Argument& argument : statement.arguments) arguments.push_back(evaluate(argument.value));
  if (!callee.body) return call_without_body(statement, callee, std::move(arguments));
  enter_function(id, &statement, arguments);
  if (callee.is_model) begin_excursion(describe(statement, callee, std::move(arguments)), nullptr);
}

void Machine::execute(const ir::Clobber& statement) {
  if (statement.all_memory) throw RunEnded();
  for (const ir::Expr& pointer : statement.pointers) forget_from(evaluate(pointer));
}

}  // namespace stratify::refute
