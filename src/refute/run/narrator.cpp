#include "refute/run/narrator.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "refute/run/outside.h"

namespace stratify::refute {
namespace {

/// Of a longer path, the end is kept.
constexpr std::size_t max_steps = 200;
constexpr std::size_t max_shown_bytes = 64;

std::string number_text(const Value& value, ir::Type type) {
  if (value.kind != Value::Kind::real) return value.number.to_string();
  if (std::isnan(value.real)) return "NAN";
  if (std::isinf(value.real)) return value.real < 0 ? "-INFINITY" : "INFINITY";
  std::string text =
      type.bits == 32 ? fmt::format("{}", static_cast<float>(value.real)) : fmt::format("{}", value.real);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string shown_bytes(std::string_view bytes) {
  if (bytes.size() <= max_shown_bytes) return string_literal(bytes);
  return fmt::format("{}... ({} bytes)", string_literal(bytes.substr(0, max_shown_bytes / 2)), bytes.size());
}

std::string shown(const Datum& datum) {
  switch (datum.kind) {
    case Datum::Kind::number:
      return datum.text;
    case Datum::Kind::null:
      return "NULL";
    case Datum::Kind::string:
      return shown_bytes(datum.text);
    case Datum::Kind::buffer:
      return datum.text.find_first_not_of('\0') == std::string::npos
                 ? "a pointer to zeros"
                 : "a pointer to " + shown_bytes(datum.text);
    default:
      return {};
  }
}

std::optional<std::size_t> argument_into(const OutsideCall& call, InstanceId instance,
                                         const Integer& offset) {
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < call.arguments.size(); ++index) {
    const Value& argument = call.arguments[index];
    if (!call.types[index].is_pointer() || !argument.is_known() || argument.instance != instance) continue;
    if (!best || abs(offset - argument.number) < abs(offset - call.arguments[*best].number)) best = index;
  }
  return best;
}

}  // namespace

std::string string_literal(std::string_view bytes) {
  std::string text = "\"";
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    const auto byte = static_cast<unsigned char>(bytes[index]);
    const bool precedes_digit =
        index + 1 < bytes.size() && bytes[index + 1] >= '0' && bytes[index + 1] <= '7';
    if (byte < ' ' || byte > '~') {
      text += fmt::format("\\{:0{}o}", byte, precedes_digit ? 3 : 1);
    } else {
      text += byte == '"' || byte == '\\' || byte == '?' ? std::string{'\\', bytes[index]}
                                                         : std::string{bytes[index]};
    }
  }
  return text + '"';
}

std::optional<Story> Narrator::finish() && {
  if (!has_failed_) return std::nullopt;
  for (const List& list : lists_) {
    for (const InstanceId id : list.strings)
      story_.entries[list.entry].arguments[list.argument].text += strings_[id] + '\0';
  }
  std::vector<Counterexample::Step>& path = story_.told.path;
  if (path.size() > max_steps) {
    const std::size_t dropped = path.size() - max_steps + 1;
    path.erase(path.begin() + 1, path.begin() + dropped);
    path.front().text = fmt::format("{}, and {} more steps follow", path.front().text, dropped - 1);
  }
  return std::move(story_);
}

void Narrator::give(Counterexample::Choice input, const std::string& step) {
  story_.told.path.push_back(
      {input.position, step, static_cast<unsigned>(std::max<std::size_t>(stack_.size(), 1) - 1)});
  story_.told.inputs.push_back(std::move(input));
}

Datum Narrator::datum_of(const Value& value, ir::Type type, const OutsideCall* call) {
  if (!value.is_known()) return {};
  if (value.instance == no_instance)
    return type.is_pointer() ? Datum{value.is_null() ? Datum::Kind::null : Datum::Kind::unknown}
                             : Datum{Datum::Kind::number, number_text(value, type)};
  if (call && call->may_fail) return {Datum::Kind::success};
  if (strings_.contains(value.instance)) return {Datum::Kind::string, strings_[value.instance]};
  const auto index = call ? argument_into(*call, value.instance, value.number) : std::nullopt;
  if (index && call->arguments[*index].number == value.number) return {Datum::Kind::argument, {}, *index};
  const Instance& target = (*memory_)[value.instance];
  const bool is_new = call ? value.instance >= call->first_new_instance : !target.is_constant;
  const auto bytes = is_new && value.number.is_zero()
                         ? memory_->text(value.instance, 0, target.size.number.to_int64())
                         : std::nullopt;
  if (!bytes) cannot_be_forced();
  return {Datum::Kind::buffer, bytes.value_or("")};
}

bool Narrator::note_list(const Value& pointer, const Argument& owner) {
  if (!pointer.is_in_object()) return false;
  const unsigned width = program_.pointer_bytes;
  const Instance& target = (*memory_)[pointer.instance];
  if (target.object == ir::none || program_.objects[target.object].element_size != width ||
      program_.functions[owner.function].name != "main")
    return false;
  List list{story_.entries.size() - 1, story_.entries.back().arguments.size()};
  for (std::int64_t index = 0; index + 1 < target.size.number.to_int64() / width; ++index) {
    list.strings.push_back(
        memory_->load(pointer.instance, index * width, ir::Type::pointer(), width).instance);
    arguments_[list.strings.back()] = {owner.function, fmt::format("{}[{}]", owner.name, index)};
  }
  lists_.push_back(std::move(list));
  return true;
}

void Narrator::enter_from_outside(ir::FunctionId id, const std::vector<Value>& arguments) {
  const ir::Function& function = program_.functions[id];
  stack_.push_back({{function.name}, story_.told.path.size(), story_.told.inputs.size()});
  story_.told.path.push_back({function.position, fmt::format("'{}' starts", function.name)});
  if (std::ranges::find(program_.entries, id) == program_.entries.end()) return;
  story_.entries.push_back({id});
  for (std::size_t index = 0; index < std::min(arguments.size(), function.parameters.size()); ++index) {
    const ir::SourceVariable& parameter = program_.variables[function.parameters[index]];
    const std::string name = parameter.name.empty() ? fmt::format("argument {}", index + 1) : parameter.name;
    const Datum datum = note_list(arguments[index], {id, name})
                            ? Datum{Datum::Kind::strings}
                            : datum_of(arguments[index], parameter.type, nullptr);
    // It may be a struct, which is passed in ways that the IR does not tell.
    if (parameter.name.empty() && datum.kind == Datum::Kind::buffer) cannot_be_forced();
    if (const std::string text = shown(datum); !text.empty())
      give({function.name, function.position, text, name}, fmt::format("{} is {}", name, text));
    story_.entries.back().arguments.push_back(datum);
  }
}

void Narrator::enter(const std::string& callee, const Position& position) {
  const auto depth = static_cast<unsigned>(std::max<std::size_t>(stack_.size(), 1) - 1);
  stack_.push_back({{callee, position}, story_.told.path.size(), story_.told.inputs.size()});
  if (position.line != 0) story_.told.path.push_back({position, fmt::format("call to '{}'", callee), depth});
}

// A call that has returned, and took no input, would only make the path long.
void Narrator::leave() {
  if (stack_.size() > 1 && stack_.back().inputs == story_.told.inputs.size())
    story_.told.path.resize(stack_.back().steps);
  stack_.pop_back();
}

/// The bytes as the members that they fill, or as one number, or as a string. Extends `name` to match.
std::string Narrator::contents(InstanceId id, std::uint64_t offset, const std::string& bytes,
                               std::string& name) const {
  const ir::ObjectId object = (*memory_)[id].object;
  std::vector<std::string> members;
  std::uint64_t covered = 0;
  for (const ir::Field& field :
       object == ir::none ? std::vector<ir::Field>() : program_.objects[object].fields) {
    const std::uint32_t size = (field.type.bits + 7) / 8;
    if (field.offset < offset || field.offset + size > offset + bytes.size() || size == 0) continue;
    const Value value = memory_->load(id, field.offset, field.type, size);
    if (!value.is_known()) continue;
    if (size == bytes.size()) {
      name += field.path;
      return number_text(value, field.type);
    }
    members.push_back(fmt::format("{} = {}", field.path, number_text(value, field.type)));
    covered += size;
  }
  if (!members.empty())
    return fmt::format("{{{}{}}}", fmt::join(members, ", "), 2 * covered < bytes.size() ? ", ..." : "");
  if (offset != 0) name += fmt::format(" from byte {}", offset);
  return shown_bytes(bytes);
}

void Narrator::tell_write(const OutsideCall& call, const OutsideCall::Write& write, Answer& answer) {
  const Instance& target = (*memory_)[write.instance];
  const ir::Object* object = target.object == ir::none ? nullptr : &program_.objects[target.object];
  const std::optional<std::size_t> argument = argument_into(call, write.instance, write.offset);
  if (!argument) {
    // The library's own objects, such as `errno`, have no name.
    if (write.instance < call.first_new_instance && (!object || !object->name.empty())) cannot_be_forced();
    return;
  }
  const std::int64_t distance = (Integer(write.offset) - call.arguments[*argument].number).to_int64();
  // Addresses among the bytes were left as they were.
  std::string bytes;
  for (std::uint64_t index = 0; index < write.size; ++index) {
    const std::optional<std::string> byte = memory_->text(write.instance, write.offset + index, 1);
    bytes += byte.value_or(std::string(1, '\0'));
    if (!byte) continue;
    const std::int64_t place = distance + static_cast<std::int64_t>(index);
    const Effect* last = answer.effects.empty() ? nullptr : &answer.effects.back();
    if (!last || last->argument != *argument || last->offset + std::ssize(last->bytes) != place)
      answer.effects.push_back({Effect::Kind::write, *argument, place});
    answer.effects.back().bytes += *byte;
  }
  // A struct that is returned is written through a pointer only in the IR.
  if (object && object->name.empty() && !target.is_heap && !call.is_library) cannot_be_forced();
  if (bytes == std::string(1, '\0') && call.is_library && call.writes.size() > 1) return;
  std::string name = object && !object->name.empty()
                         ? object->name
                         : fmt::format("what argument {} points to", *argument + 1);
  const std::string text = contents(write.instance, write.offset, bytes, name);
  give({call.name, call.position, text, name}, fmt::format("{}() sets {} to {}", call.name, name, text));
}

void Narrator::answer(const OutsideCall& call, const Value& result, std::optional<ir::Type> type) {
  if (!call.gives_inputs && !call.may_fail) return;
  Answer answer{call.name, call.is_library, call.types, type};
  if (type) answer.result = datum_of(result, *type, &call);
  if (call.is_library && type && !result.is_known()) cannot_be_forced();
  if (call.may_fail && call.has_freed && result.is_null()) cannot_be_forced();
  if (call.gives_inputs) {
    for (const OutsideCall::Write& write : call.writes) tell_write(call, write, answer);
  }
  if (const std::string text = shown(answer.result); !text.empty())
    give({call.name, call.position, text}, fmt::format("{}() returns {}", call.name, text));
  story_.answers.push_back(std::move(answer));
}

void Narrator::read_device(ir::FunctionId function, const Position& position, const Integer& address,
                           const Value& value, ir::Type type) {
  const ir::Function& reader = program_.functions[function];
  const std::string name =
      address.fits_int64() ? fmt::format("the register at {:#x}", address.to_int64()) : "a register";
  const std::string text = number_text(value, type);
  give({reader.name, position.line == 0 ? reader.position : position, text, name}, name + " is " + text);
}

void Narrator::define(InstanceId id, ir::FunctionId reader) {
  const Instance& instance = (*memory_)[id];
  const std::string bytes = memory_->text(id, 0, instance.size.number.to_int64()).value_or("");
  story_.objects.emplace_back(instance.object, bytes);
  std::string name = program_.objects[instance.object].name;
  const std::string text = contents(id, 0, bytes, name);
  give({program_.functions[reader].name, program_.functions[reader].position, text, name},
       name + " is " + text);
}

void Narrator::note_string(InstanceId id) {
  const std::string& text = strings_[id] =
      memory_->text(id, 0, (*memory_)[id].size.number.to_int64() - 1).value_or("");
  const auto argument = arguments_.find(id);
  if (argument == arguments_.end()) return;
  const auto& [function, name] = argument->second;
  give({program_.functions[function].name, program_.functions[function].position, shown_bytes(text), name},
       name + " is " + shown_bytes(text));
}

void Narrator::touch(const Value& pointer, bool is_write) {
  touched_ = pointer;
  is_touch_a_write_ = is_write;
}

void Narrator::overrun(const Value& pointer, const Integer& bytes, bool is_write) {
  const Instance& target = (*memory_)[pointer.instance];
  const std::string name = target.object == ir::none ? "" : program_.objects[target.object].name;
  story_.told.values.push_back(fmt::format(
      "{} {} at offset {} of {}, which has {}", bytes.to_string(), bytes == 1 ? "byte" : "bytes",
      pointer.number.to_string(), name.empty() ? "an object" : name, target.size.number.to_string()));
  touch(pointer, is_write);
  if (pointer.number >= 0) touched_.number = std::max(pointer.number, target.size.number);
  has_overrun_ = true;
  story_.overrun = target.object;
}

void Narrator::show(const std::string& text, const Value& value, ir::Type type) {
  if (value.is_known() && value.instance == no_instance)
    story_.told.values.push_back(text + " == " + number_text(value, type));
}

void Narrator::fail(bool is_detectable, const OutsideCall* call) {
  has_failed_ = true;
  for (const Activation& activation : stack_)
    if (activation.site.position.line != 0) story_.calls.push_back(activation.site);
  story_.is_detectable = is_detectable;
  if (!call) return;
  const CheckKind kind = program_.checks[check_].kind;
  if (!call->gives_inputs) {
    const bool crashes = kind == CheckKind::null && call->name.find("printf") == std::string::npos;
    const bool is_scanned = call->name == "sscanf" && has_overrun_ && is_touch_a_write_;
    story_.is_detectable = is_detectable && (crashes || is_scanned || is_intercepted(call->name));
    return;
  }
  // The reproducer takes the function's place, so it must make the access itself.
  const bool is_at_touch = has_overrun_ || kind == CheckKind::null || kind == CheckKind::lifetime;
  const auto argument = is_at_touch && touched_.number.fits_int64()
                            ? argument_into(*call, touched_.instance, touched_.number)
                            : std::nullopt;
  if (!argument) return cannot_be_forced();
  const Effect effect{is_touch_a_write_ ? Effect::Kind::failing_write : Effect::Kind::failing_read, *argument,
                      (touched_.number - call->arguments[*argument].number).to_int64()};
  story_.answers.push_back({.function = call->name,
                            .is_library = call->is_library,
                            .parameters = call->types,
                            .effects = {effect}});
}

}  // namespace stratify::refute
