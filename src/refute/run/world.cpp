#include <algorithm>
#include <bit>
#include <set>

#include "refute/run/machine.h"

namespace stratify::refute {
namespace {

using ir::Op;
using Role = LibraryRole::Kind;

/// Larger values only make runs long.
constexpr int max_arguments = 300;
constexpr int max_string = 600;
constexpr std::uint64_t max_chosen_elements = 256;
constexpr std::uint64_t max_written_bytes = 1 << 16;
constexpr int outside_buffer_bytes = 4096;

/// What the rest of a model may do, on any of its paths.
struct Remainder {
  std::set<VarId> assigned;
  std::vector<const ir::Expr*> written;

  /// False if it does something that cannot be left open.
  bool add(const ir::Statement& statement) {
    if (const auto* assign = std::get_if<ir::Assign>(&statement)) assigned.insert(assign->target);
    if (const auto* load = std::get_if<ir::Load>(&statement)) assigned.insert(load->target);
    if (const auto* measure = std::get_if<ir::MeasureString>(&statement)) assigned.insert(measure->target);
    if (const auto* allocate = std::get_if<ir::Allocate>(&statement);
        allocate && allocate->target != ir::none)
      assigned.insert(allocate->target);
    if (const auto* store = std::get_if<ir::Store>(&statement)) written.push_back(&base_of(store->pointer));
    if (const auto* copy = std::get_if<ir::Copy>(&statement)) written.push_back(&base_of(copy->destination));
    if (const auto* fill = std::get_if<ir::Fill>(&statement)) written.push_back(&base_of(fill->destination));
    return !std::holds_alternative<ir::Free>(statement) && !std::holds_alternative<ir::Call>(statement) &&
           !std::holds_alternative<ir::Clobber>(statement);
  }
};

}  // namespace

Value Machine::input(const void* place, std::uint32_t role, const Domain& domain, const Value& usual) {
  if (trace_.inputs.values.empty())
    allowance_.in_all = std::min(allowance_.in_all, trace_.work + allowance_.after_first_input);
  spend(plan_.has_terms ? 6 : 3);
  const SourceId source = bench_.sources.at(place, role);
  return trace_.inputs.read(atlas_, plan_, source, bench_.sources.boundaries(source), domain, usual);
}

bool Machine::is_choice_free() const {
  if (!frame_->excursion) return frame_->function == program_.start;
  return frame_->excursion->role.kind == Role::reads || frame_->excursion->role.kind == Role::allocates;
}

Value Machine::choose(const ir::Expr& node, const Domain& domain) {
  if (!is_choice_free()) return {};
  if (frame_->excursion)
    return input(&node, 0, domain, frame_->excursion->role.kind == Role::allocates ? Value::of(0) : Value());
  // In start-up code, a range is a number of arguments.
  if (node.op() == Op::between)
    return input(&node, 0, Domain::between(domain.low, std::min(domain.high, domain.low + max_arguments)));
  return input(&node, 0, domain);
}

// Whole members and elements are chosen, where they are known, so that each is one input. What is set already
// usually stays, and addresses always do.
void Machine::choose_bytes(const void* place, std::uint32_t role, Span start, std::uint64_t size) {
  if (size > max_written_bytes) throw RunEnded();
  const ir::ObjectId id = memory_[start.instance].object;
  const ir::Object* object = id == ir::none ? nullptr : &program_.objects[id];
  if (frame_->excursion && frame_->excursion->role.least_byte > 0) return choose_text(place, start, size);
  const std::uint64_t element =
      object && std::has_single_bit(object->element_size) && object->element_size <= 8 ? object->element_size
                                                                                       : 1;
  std::uint64_t count = 0;
  bool is_changed = false;
  for (std::uint64_t offset = start.offset, end = offset + size; offset < end; ++count) {
    ir::Type type =
        ir::Type::integer(offset % element == 0 && offset + element <= end ? 8 * element : 8, element > 1);
    std::uint32_t member = 0;
    if (object) {
      const auto field = std::ranges::find(object->fields, offset, &ir::Field::offset);
      const bool is_scalar =
          field != object->fields.end() &&
          (field->type.is_ieee() ||
           (field->type.is_integer() && (field->type.bits % 8 == 0 || field->type.bits == 1)));
      if (is_scalar && offset + (field->type.bits + 7) / 8 <= end) {
        type = field->type;
        member = 1 + (field - object->fields.begin());
      }
    }
    const std::uint32_t bytes = (type.bits + 7) / 8;
    const Domain domain = Domain::of(type);
    if (!memory_.is_part_of_address(memory_.byte(start.instance, offset))) {
      const bool is_optional = frame_->excursion && !frame_->excursion->call.is_library;
      Value usual = is_optional ? memory_.load(start.instance, offset, type, bytes) : Value();
      Value value = usual.is_known() ? usual : domain.plainest();
      if (count < max_chosen_elements) {
        value = input(place, role << 16 | member, domain, usual);
        is_changed = value.number != usual.number;
      } else if ((is_changed || !usual.is_known()) && !type.is_floating()) {
        value = domain.clamp(trace_.inputs.values.back());
      }
      spend(2);
      memory_.store(start.instance, offset, value, bytes);
    }
    offset += bytes;
  }
}

// The input's largest value stands for the byte that ends the text, so that one change can end it or go on.
Value Machine::choose_character(const void* place, std::uint32_t role, const LibraryRole& text,
                                bool usually_ends) {
  const Value end = Value::of(text.most_byte + 1);
  const Value choice =
      input(place, role, Domain::between(text.least_byte, end.number), usually_ends ? end : Value());
  Value character = Value::of(choice.number == end.number ? Integer(text.last_byte) : choice.number);
  if (choice.term)
    character.follow(
        select(equal(*choice.term, end.symbolic()), ir::Expr::constant(text.last_byte), *choice.term));
  return character;
}

void Machine::choose_text(const void* place, Span start, std::uint64_t size) {
  const LibraryRole& text = frame_->excursion->role;
  Value character;
  for (std::uint64_t index = 0; index < size; ++index) {
    if (index < max_chosen_elements) character = choose_character(place, 0, text, false);
    spend(2);
    memory_.store(start.instance, start.offset + index, character, 1);
    if (character.number != text.last_byte || index + 1 == size) continue;
    memory_.fill(start.instance, start.offset + index + 1, {}, size - index - 1);
    if (text.last_byte != 0) memory_.store(start.instance, start.offset + index + 1, Value::of(0), 1);
    return;
  }
}

OutsideCall Machine::describe(const ir::Call& call, const ir::Function& callee,
                              std::vector<Value> arguments) {
  OutsideCall outside{.name = callee.name,
                      .position = call.position,
                      .is_library = !callee.is_missing,
                      .arguments = std::move(arguments)};
  for (const ir::Argument& argument : call.arguments) outside.types.push_back(argument.value.type());
  return outside;
}

void Machine::pass_marks() {
  const std::vector<Atlas::Mark>& marks =
      atlas_.marks[atlas_.functions[frame_->function].first_block + frame_->block];
  for (; frame_->mark < marks.size() && marks[frame_->mark].index <= frame_->index; ++frame_->mark) {
    const ir::Inlined& inlined = *marks[frame_->mark].inlined;
    if (marks[frame_->mark].is_end) {
      if (frame_->excursion && frame_->excursion->inlined == &inlined)
        end_excursion(inlined.result.is_deterministic() ? evaluate(inlined.result) : Value(),
                      inlined.result.type());
    } else if (!frame_->excursion) {
      OutsideCall call{.name = inlined.name,
                       .position = inlined.position,
                       .is_library = inlined.kind != ir::Inlined::Kind::nondet_call};
      for (const ir::Expr& argument : inlined.arguments) {
        call.arguments.push_back(argument.is_deterministic() ? evaluate(argument) : Value());
        call.types.push_back(argument.type());
      }
      begin_excursion(std::move(call), &inlined);
    }
  }
}

void Machine::begin_excursion(OutsideCall call, const ir::Inlined* inlined) {
  spend(4);
  call.first_new_instance = memory_.count();
  Excursion excursion{.role = call.is_library ? role_of(call.name) : LibraryRole{Role::reads},
                      .inlined = inlined};
  if (inlined && inlined->kind == ir::Inlined::Kind::volatile_read) {
    excursion.role = {};
    const ir::Type type = inlined->result.type();
    const bool is_variable = call.types.size() == 1 && call.types[0] == type &&
                             inlined->arguments[0].op() == Op::variable &&
                             !program_.variables[inlined->arguments[0].id()].name.empty();
    if (is_variable) {
      excursion.known_result = call.arguments[0];
    } else if (call.types.size() == 1 && call.types[0].is_pointer() && type.bits % 8 == 0) {
      excursion.known_result = read_volatile(inlined, inlined->position, call.arguments[0], type,
                                             type.is_pointer() ? program_.pointer_bytes : type.bits / 8);
    }
  }
  has_locale_ = has_locale_ || (call.is_library && call.name.ends_with("locale"));
  if (call.is_library && !excursion.known_result.is_known() && !(has_locale_ && call.name.starts_with("to")))
    excursion.known_result = exact_result(call.name, call.arguments);
  if (call.is_library && !has_locale_) excursion.choices = parse(call);
  if (excursion.role.kind == Role::yields && has_signal_handler_) throw RunEnded();
  call.gives_inputs = excursion.role.kind == Role::reads;
  call.may_fail = excursion.role.kind == Role::allocates;
  has_pipe_ = has_pipe_ || excursion.role.makes_pipe;
  // What is read may then be what the program itself wrote.
  if (has_pipe_ && excursion.role.reads_descriptor) excursion.role = {};
  excursion.call = std::move(call);
  frame_->excursion = std::move(excursion);
}

std::optional<Text> Machine::text_at(const Value& pointer) {
  if (!pointer.is_in_object() || pointer.number < 0) return std::nullopt;
  const Instance& string = instance(pointer.instance);
  Text text;
  for (Integer offset = pointer.number; offset < string.size.number; offset += 1) {
    spend(1);
    text.push_back(memory_.load(pointer.instance, offset.to_int64(), ir::Type::integer(8, false), 1));
    if (!text.back().is_number()) break;
    if (text.back().is_null()) return text;
  }
  return std::nullopt;
}

Choices Machine::parse(const OutsideCall& call) {
  const bool is_scan = call.name == "sscanf" && call.arguments.size() >= 2;
  const bool has_end = (call.name == "strtod" || call.name == "strtof") && call.arguments.size() == 2;
  if (!is_scan && !has_end && (call.name != "atof" || call.arguments.empty())) return {};
  std::optional<Text> text = text_at(call.arguments[0]);
  const std::optional<Text> format = is_scan ? text_at(call.arguments[1]) : Text(1);
  if (!text || !format) return {};
  Scanner scanner(std::move(*text), std::bind_front(&Machine::decide, this));
  if (!is_scan)
    return std::move(scanner).parse_real(call.name == "strtof", has_end && !call.arguments[1].is_null());
  std::string letters;
  for (const Value& letter : std::span(*format).first(format->size() - 1))
    letters += static_cast<char>(letter.number.to_int64());
  return std::move(scanner).scan(letters);
}

void Machine::end_excursion(const Value& result, std::optional<ir::Type> type) {
  if (narrator_) {
    if (result.is_in_object()) instance(result.instance);
    narrator_->answer(frame_->excursion->call, result, type);
  }
  frame_->excursion.reset();
}

void Machine::forget_from(const Value& pointer) {
  if (!pointer.is_known()) throw RunEnded();
  if (!pointer.is_in_object()) return;
  const Instance& target = instance(pointer.instance);
  // It could call a function back, or follow a pointer.
  const auto is_address = [&](const Byte& byte) { return memory_.is_part_of_address(byte); };
  if (target.function != ir::none || std::ranges::any_of(target.bytes, is_address)) throw RunEnded();
  memory_.forget(pointer.instance);
}

void Machine::call_without_body(const ir::Call& call, const ir::Function& callee,
                                std::vector<Value> arguments) {
  if (callee.never_returns || frame_->excursion) throw RunEnded();
  begin_excursion(describe(call, callee, arguments), nullptr);
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    const Value& pointer = arguments[index];
    if (!call.arguments[index].value.type().is_pointer()) continue;
    if (call.arguments[index].points_to_const &&
        !(pointer.is_in_object() && memory_[pointer.instance].function != ir::none))
      continue;
    if (!callee.is_missing) {
      forget_from(pointer);
    } else if (pointer.is_in_object()) {
      offer_to_write(call, index, pointer);
    }
  }
  std::optional<ir::Type> type;
  Value result;
  if (call.result != ir::none) type = program_.variables[call.result].type;
  if (type && callee.is_missing && (type->is_integer() || type->is_ieee()))
    result = input(&call, 0, Domain::of(*type));
  if (type && callee.is_missing && type->is_pointer()) {
    const Value is_null = input(&call, 0, Domain::of(ir::Type::boolean()));
    note_passage(compute(Op::not_equal, is_null, Value::of(is_null.number)));
    note_path(compute(Op::equal, is_null, Value::of(is_null.number)));
    result = is_null.is_true() ? Value::of(0)
                               : Value::start_of(memory_.add({.size = Value::of(outside_buffer_bytes),
                                                              .is_open_ended = true,
                                                              .rest = {Byte::State::known}}));
  }
  if (!callee.is_missing) frame_->excursion->call.gives_inputs = frame_->excursion->call.may_fail = false;
  end_excursion(result, type);
  if (type) variable(call.result) = {std::move(result)};
}

// It may write more than this, but a real one would write the member, or the rest of the object.
void Machine::offer_to_write(const ir::Call& call, std::size_t argument, const Value& pointer) {
  const Instance& target = instance(pointer.instance);
  if (target.is_constant || !target.is_alive || target.is_open_ended || pointer.number < 0 ||
      pointer.number >= target.size.number)
    return;
  Integer size = target.size.number - pointer.number;
  if (target.object != ir::none && !pointer.number.is_zero()) {
    const std::vector<ir::Field>& fields = program_.objects[target.object].fields;
    const auto next =
        std::ranges::find_if(fields, [&](const ir::Field& field) { return field.offset > pointer.number; });
    if (next != fields.end()) size = Integer(next->offset) - pointer.number;
  }
  size = std::min<Integer>(size, max_written_bytes);
  const Span span = *locate(pointer, size);
  const std::optional<std::string> before =
      narrator_ ? memory_.text(span.instance, span.offset, size.to_int64()) : std::nullopt;
  choose_bytes(&call, 1 + argument, span, size.to_int64());
  if (narrator_ && (!before || before != memory_.text(span.instance, span.offset, size.to_int64())))
    locate_for_writing(pointer, size);
}

// No interrupt or signal need ever come. A thread does run, and others may wait for what it does.
void Machine::start_context(const ir::Call& call) {
  if (call.is_interrupt || frame_->function == program_.start) return;
  if (!frame_->excursion || !frame_->excursion->call.name.starts_with("sig")) throw RunEnded();
  has_signal_handler_ = true;
}

// The model has come to a choice that only the real function can make. All that depends on it becomes
// unknown.
void Machine::skip_rest_of_model() {
  if (!frame_->excursion || frame_->excursion->call.gives_inputs || frame_->excursion->call.may_fail)
    throw RunEnded();
  const ir::Inlined* inlined = frame_->excursion->inlined;
  const ir::Inlined::Point end = inlined ? inlined->end : ir::Inlined::Point{Graph::exit, 0};
  Remainder remainder;
  std::set<ir::BlockId> seen;
  std::vector<ir::BlockId> pending = frame_->graph->blocks[frame_->block].successors;
  while (!pending.empty()) {
    const ir::BlockId id = pending.back();
    pending.pop_back();
    const ir::Block<ir::Statement>& block = frame_->graph->blocks[id];
    if (!seen.insert(id).second || (id != end.block && is_phantom(block))) continue;
    spend(2 + block.statements.size());
    for (std::size_t index = 0; index < (id == end.block ? end.index : block.statements.size()); ++index) {
      const ir::Statement& statement = block.statements[index];
      if (!remainder.add(statement) ||
          std::ranges::any_of(checks_of(statement), [&](ir::CheckId check) { return is_open(check); }))
        throw RunEnded();
    }
    if (id == end.block) continue;
    if (block.successors.empty()) throw RunEnded();
    pending.insert(pending.end(), block.successors.begin(), block.successors.end());
  }
  for (const VarId id : remainder.assigned) variable(id) = {};
  for (const ir::Expr* base : remainder.written) {
    const Value pointer = evaluate(*base);
    if (!pointer.is_known()) throw RunEnded();
    if (pointer.is_in_object()) memory_.forget(pointer.instance);
  }
  enter_block(end.block);
  frame_->index = end.index;
  // Marks of earlier calls in that block lie behind.
  const std::vector<Atlas::Mark>& marks =
      atlas_.marks[atlas_.functions[frame_->function].first_block + end.block];
  while (inlined && !(marks[frame_->mark].inlined == inlined && marks[frame_->mark].is_end)) ++frame_->mark;
}

// An object of the program's holds what was stored in it, at least until a device or a handler writes it.
Value Machine::read_volatile(const void* place, const Position& position, const Value& address, ir::Type type,
                             std::uint32_t bytes) {
  if (!address.is_known()) return {};
  if (const std::optional<Span> span = locate(address, bytes))
    return memory_.load(span->instance, span->offset, type, bytes);
  if (!type.is_integer() && !type.is_ieee()) return {};
  Value value = input(place, 0, Domain::of(type));
  if (narrator_) narrator_->read_device(frame_->function, position, address.number, value, type);
  return value;
}

Instance& Machine::instance(InstanceId id) {
  Instance& found = memory_[id];
  if (found.is_laid_out) return found;
  found.is_laid_out = true;
  lay_out(id);
  return found;
}

void Machine::lay_out(InstanceId id) {
  Instance& fresh = memory_[id];
  const ir::Object& object = program_.objects[fresh.object];
  if (object.is_outside_string) return lay_out_string(id);
  fresh.rest = {object.is_defined ? Byte::State::known : Byte::State::unknown};
  for (const ir::InitialValue& initial : object.initial) {
    spend(2);
    memory_.store(id, initial.offset, initial.value.is_deterministic() ? evaluate(initial.value) : Value(),
                  initial.bytes);
  }
  if (!is_missing(object) || !object.size) return;
  std::optional<Excursion> excursion = std::exchange(frame_->excursion, std::nullopt);
  choose_bytes(&object, 0, {id, 0}, *object.size);
  frame_->excursion = std::move(excursion);
  if (narrator_) narrator_->define(id, frame_->function);
}

// Some characters that are each an input, and then as much padding as another input says.
void Machine::lay_out_string(InstanceId id) {
  constexpr std::int64_t chosen_characters = 24;
  constexpr std::uint32_t distinct_strings = 8;
  const ir::Object* source = &program_.objects[memory_[id].object];
  const std::uint32_t role = 2 * std::min(outside_strings_++, distinct_strings);
  const Value padding = input(source, role, Domain::between(0, max_string - chosen_characters));
  std::int64_t length = 0;
  Value last = Value::of(0);
  for (; length < chosen_characters; ++length) {
    Value character = choose_character(source, role + 1, {.least_byte = ' ', .most_byte = '~'}, true);
    if (character.is_null()) {
      last = std::move(character);
      break;
    }
    memory_.store(id, length, character, 1);
  }
  Instance& string = memory_[id];
  string.text_end = compute(Op::add, padding, Value::of(length));
  string.size = compute(Op::add, string.text_end, Value::of(1));
  memory_.fill(id, length, Value::of('1'), padding.number.to_int64());
  memory_.store(id, string.text_end.number.to_int64(), padding.is_null() ? last : Value::of(0), 1);
  if (narrator_) narrator_->note_string(id);
}

}  // namespace stratify::refute
