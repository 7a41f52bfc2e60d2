#include "memory/encode/values.h"

#include <numeric>

#include "memory/arithmetic.h"

namespace stratify::memory {
namespace {

constexpr Type label_type = Type::integer(32, false);

Strided offsets_of(const Targets& targets) {
  Strided offsets;
  for (const Target& target : targets) {
    if (has_offsets(target.label)) offsets = join(offsets, target.offsets);
  }
  return offsets;
}

bool has_one_label(const Targets& targets) {
  return targets.size() == 1 && has_offsets(targets.begin()->label);
}

Expr any_of(const Strided& values) {
  if (values.is_empty()) return number(0);
  if (values.is_point()) return number(values.low());
  const Expr far = Expr::constant(Integer::power_of_two(64));
  const Expr steps =
      values.low() <= -Strided::infinity
          ? Expr::any(Type::unbounded())
          : ir::between(
                number((values.low() - values.residue()) / values.stride()),
                values.is_finite() ? number((values.high() - values.residue()) / values.stride()) : far);
  return number(values.stride()) * steps + number(values.residue());
}

}  // namespace

Value choose(const Expr& condition, const Value& then, const Value& otherwise) {
  Value result{ir::select(condition, then.main, otherwise.main),
               ir::select(condition, then.offset, otherwise.offset), then.size ? then.size : otherwise.size,
               ir::select(condition, then.is_dead, otherwise.is_dead)};
  if (then.size && otherwise.size) result.size = ir::select(condition, *then.size, *otherwise.size);
  if (offsets_of(otherwise.targets).is_empty()) result.offset = then.offset;
  if (offsets_of(then.targets).is_empty()) result.offset = otherwise.offset;
  result.targets.merge(then.targets);
  result.targets.merge(otherwise.targets);
  return result;
}

Values::Values(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes, Draft& draft)
    : program_(program),
      points_to_(points_to),
      lifetimes_(lifetimes),
      draft_(draft),
      size_variables_(program.regions.size(), none) {
  for (Label label = first_region; label < program.regions.size(); ++label) {
    if (program.regions[label].procedure != none && lifetimes[label].is_unique &&
        points_to.object(label).sizes.count() > 1)
      size_variables_[label] = draft.add({.owner = lifetimes[label].owner}, Role::memory);
  }
  for (VarId id = 0; id < program.variables.size(); ++id) {
    const Local& local = program.variables[id];
    ir::Variable model{.type = local.type, .owner = local.procedure};
    if (local.source != nullptr && !program.source->functions[local.source->function].is_model) {
      model.name = local.source->name;
      model.function = local.source->function;
    }
    const Role role = model.name.empty() || local.type.is_pointer() ? Role::temporary : Role::named;
    const auto step = static_cast<std::int64_t>(local.source == nullptr ? 0 : local.source->pointee_size);
    slots_.push_back(make_slot(model, role, points_to.of_variable(id), step));
  }
}

Slot Values::make_slot(const ir::Variable& model, Role role, Targets targets, std::int64_t step) {
  Slot slot{.type = model.type};
  if (!model.type.is_pointer()) {
    slot.variables[Slot::main] = draft_.add(model, role);
    return slot;
  }
  const auto add = [&](Slot::Part part, Type type) {
    ir::Variable variable = model;
    variable.type = type;
    variable.is_label = part == Slot::main || part == Slot::dead;
    if (part != Slot::offset) variable.name.clear();
    slot.variables[part] = draft_.add(std::move(variable), role);
  };
  if (!targets.empty() && !has_one_label(targets)) add(Slot::main, label_type);
  const Strided offsets = offsets_of(targets);
  slot.residue = offsets.residue();
  if (offsets.count() > 1) {
    slot.unit = std::gcd(offsets.stride(), step);
    slot.residue %= slot.unit;
    add(Slot::offset, Type::unbounded());
  }
  if (!sizes_of(targets).is_empty() && !fixed_size(targets)) add(Slot::size, Type::unbounded());
  if (dangling_of(targets) == Dangling::tracked) add(Slot::dead, Type::boolean());
  slot.targets = std::move(targets);
  return slot;
}

Strided Values::sizes_of(const Targets& targets) const {
  Strided sizes;
  for (const Target& target : targets) sizes = join(sizes, points_to_.object(target.label).sizes);
  return sizes;
}

Expr Values::size_of(Label label) const {
  const VarId variable = size_variables_[label];
  return variable != none ? draft_.program.use(variable) : any_of(points_to_.object(label).sizes);
}

/// The size of the object, if it is the same for all targets.
std::optional<Expr> Values::fixed_size(const Targets& targets) const {
  const Strided sizes = sizes_of(targets);
  if (sizes.is_point()) return number(sizes.low());
  const auto has_size = [&](const Target& target) {
    return !points_to_.object(target.label).sizes.is_empty();
  };
  if (std::ranges::count_if(targets, has_size) != 1) return std::nullopt;
  const Label label = std::ranges::find_if(targets, has_size)->label;
  return lifetimes_[label].is_unique ? std::optional(size_of(label)) : std::nullopt;
}

Dangling Values::dangling_of(const Targets& targets) const {
  Dangling result = targets.has(invalid_label) ? Dangling::tracked : Dangling::never;
  for (const Target& target : targets) result = std::max(result, lifetimes_[target.label].dangling);
  return result;
}

Value Values::read(const Slot& slot, const std::optional<Expr>& index) const {
  const auto part = [&](Slot::Part which, const Expr& otherwise) {
    const VarId variable = slot.variables[which];
    if (variable == none) return otherwise;
    return index ? Expr::read(variable, draft_.program.variables[variable].type, *index)
                 : draft_.program.use(variable);
  };
  if (!slot.type.is_pointer()) return {part(Slot::main, {})};
  return {part(Slot::main, number(slot.targets.empty() ? invalid_label : slot.targets.begin()->label)),
          number(slot.unit) * part(Slot::offset, number(0)) + number(slot.residue),
          slot.variables[Slot::size] != none ? part(Slot::size, {}) : fixed_size(slot.targets),
          part(Slot::dead, dangling_of(slot.targets) == Dangling::never ? number(0) : any_truth()),
          slot.targets};
}

/// The same pointer, with a label among `targets`. One set may name an exposed object that another covers by
/// `unknown_label`, and the users of a pointer look only for the labels of its own set.
Value Values::relabelled(const Value& pointer, const Targets& targets) const {
  if (!targets.has(unknown_label)) {
    if (targets.empty() || !pointer.targets.has(unknown_label)) return pointer;
    return choose(has_label(pointer, unknown_label), arbitrary(Type::pointer(), targets), pointer);
  }
  const auto is_listed = [&](const Target& target) {
    return target.label == null_label || targets.has(target.label);
  };
  if (std::ranges::all_of(pointer.targets, is_listed)) return pointer;
  Value result = pointer;
  result.main = number(unknown_label);
  for (const Target& target : targets) {
    if (target.label != null_label && target.label != unknown_label && pointer.targets.has(target.label))
      result.main = ir::select(has_label(pointer, target.label), number(target.label), result.main);
  }
  result.main = ir::select(has_label(pointer, null_label), number(null_label), result.main);
  return result;
}

std::vector<ir::Assign> Values::pack(const Slot& slot, const Value& given, bool is_total) const {
  const Value value = relabelled(given, slot.targets);
  std::vector<ir::Assign> parts;
  if (slot.variables[Slot::main] != none) parts.push_back({slot.variables[Slot::main], value.main});
  if (slot.variables[Slot::offset] != none) {
    const Strided offsets = offsets_of(slot.targets);
    const Expr bytes = offsets_of(value.targets).is_empty()
                           ? number(offsets.low() > -Strided::infinity ? offsets.low() : offsets.residue())
                           : value.offset;
    parts.push_back({slot.variables[Slot::offset], exact_quotient(bytes - number(slot.residue), slot.unit)});
  }
  if (slot.variables[Slot::size] != none) {
    // Only lower bounds of sizes prove anything, so the largest one spoils least when it is joined.
    const Strided sizes = sizes_of(slot.targets);
    if (value.size || is_total || sizes.is_finite())
      parts.push_back({slot.variables[Slot::size], value.size.value_or(number(sizes.high()))});
  }
  if (slot.variables[Slot::dead] != none) parts.push_back({slot.variables[Slot::dead], value.is_dead});
  return parts;
}

Value Values::arbitrary(Type type, const Targets& targets) const {
  if (!type.is_pointer()) return {Expr::any(type)};
  Strided labels = targets.may_be_null() ? Strided::point(null_label) : Strided();
  for (const Target& target : targets) labels = join(labels, Strided::point(target.label));
  std::optional<Expr> size = fixed_size(targets);
  if (const Strided sizes = sizes_of(targets); !size && !sizes.is_empty()) size = any_of(sizes);
  return {any_of(labels), any_of(offsets_of(targets)), size,
          dangling_of(targets) == Dangling::never ? number(0) : any_truth(), targets};
}

Value Values::indeterminate(Type type) const {
  return type.is_pointer() ? address_of(invalid_label) : Value{Expr::any(type)};
}

Value Values::zero(Type type) const {
  if (type.is_pointer()) return address_of(null_label);
  return {type.is_floating() ? Expr::real(0, type) : number(0)};
}

Value Values::address_of(Label label) const {
  Value value{number(label), number(0), std::nullopt, number(0), Targets(label)};
  if (label == invalid_label) {
    value.main = ir::between(number(null_label), number(invalid_label));
    value.is_dead = number(1);
  }
  if (program_.regions[label].object != nullptr) value.size = size_of(label);
  return value;
}

Value Values::evaluate(const Expr& expr) const {
  if (!expr.type().is_pointer()) return {number_of(expr)};
  switch (expr.op()) {
    case Op::variable:
      return read(slots_[expr.id()]);
    case Op::object_address:
      return address_of(expr.id());
    case Op::advance:
    case Op::element: {
      Value value = evaluate(expr[0]);
      value.offset = value.offset + Expr::constant(expr.value()) * number_of(expr[1]);
      value.targets = points_to_.targets(expr);
      return value;
    }
    case Op::select: {
      Value value = choose(number_of(expr[0]), evaluate(expr[1]), evaluate(expr[2]));
      value.targets = points_to_.targets(expr);
      return value;
    }
    case Op::convert:
      return from_integer(expr);
    default:
      return arbitrary(expr.type(), Targets(unknown_label));
  }
}

Value Values::evaluate_kept(const Expr& expr) const {
  Value value = evaluate(expr);
  if (!points_to_.may_be_member_of_null(expr)) return value;
  const Expr is_null = has_label(value, null_label);
  value.main = ir::select(is_null, address_of(invalid_label).main, value.main);
  value.is_dead = ir::select(is_null, number(1), value.is_dead);
  value.targets = points_to_.kept_targets(expr);
  return value;
}

Value Values::from_integer(const Expr& conversion) const {
  const Targets targets = points_to_.targets(conversion);
  const Expr address = Expr::convert(number_of(conversion[0]), program_.device_type());
  const bool is_unknown = targets.has(unknown_label);
  return {ir::select(ir::equal(address, number(0)), number(null_label),
                     number(is_unknown ? unknown_label : device_label)),
          address, std::nullopt, number(0), targets};
}

Expr Values::to_integer(const Expr& conversion) const {
  const Value pointer = evaluate(conversion[0]);
  const bool is_absolute = std::ranges::all_of(pointer.targets, [](const Target& target) {
    return target.label == null_label || target.label == device_label;
  });
  return is_absolute ? Expr::convert(gathered(pointer.offset), conversion.type())
                     : Expr::any(conversion.type());
}

Expr Values::number_of(const Expr& expr) const {
  if (expr.op() == Op::variable) return draft_.program.use(slots_[expr.id()].variables[Slot::main]);
  if (expr.operands().empty()) return expr;
  if (!expr[0].type().is_pointer()) {
    std::vector<Expr> operands;
    for (const Expr& operand : expr.operands()) operands.push_back(number_of(operand));
    return expr.with_operands(std::move(operands));
  }
  return expr.op() == Op::convert ? to_integer(expr) : compare(expr);
}

Expr Values::folded(const Expr& integer) const {
  const Strided values = points_to_.numbers(integer);
  return values.is_point() ? number(values.low()) : number_of(integer);
}

}  // namespace stratify::memory
