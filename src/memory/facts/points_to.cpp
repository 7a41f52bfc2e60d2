#include "memory/facts/points_to.h"

#include "ir/fold.h"

namespace stratify::memory {
namespace {

/// An integer from a range this narrow cannot be the address of an object, wherever objects are put.
constexpr std::int64_t device_window = std::int64_t{1} << 24;

Strided truth(bool may_be_false, bool may_be_true) {
  return Strided::range(may_be_false ? 0 : 1, may_be_true ? 1 : 0);
}

bool may_be_nonzero(const Strided& values) { return !Strided::point(0).includes(values); }

Strided nonlinear(Op op, const Strided& a, const Strided& b) {
  if (a.is_empty() || b.is_empty()) return {};
  if (a.is_point() && b.is_point()) {
    const std::optional<Integer> value = ir::apply(op, a.low(), b.low());
    return value ? Strided::of(*value) : Strided::all();
  }
  const bool is_natural = a.low() >= 0 && b.low() >= 0;
  if (op == Op::shift_left && b.is_point() && b.low() >= 0 && b.low() < 60)
    return a * Strided::point(std::int64_t{1} << b.low());
  if (op == Op::bit_and && is_natural) return Strided::range(0, std::min(a.high(), b.high()));
  if (op == Op::bit_and && (a.low() >= 0 || b.low() >= 0))
    return Strided::range(0, a.low() >= 0 ? a.high() : b.high());
  if (op == Op::remainder && b.low() > 0 && b.is_finite())
    return Strided::range(is_natural ? 0 : 1 - b.high(), b.high() - 1);
  if (is_natural &&
      ((op == Op::divide && b.low() > 0) || (op == Op::shift_right && b.high() <= ir::max_shift)))
    return Strided::range(0, a.high());
  return Strided::all();
}

}  // namespace

bool PointsTo::may_change(Label label) const {
  const ir::Object& declared = *program_.regions[label].object;
  if (is_volatile(label) || objects_[label].is_written) return true;
  return !declared.is_constant && objects_[label].is_exposed && has_wild_write_;
}

Targets PointsTo::targets(const Expr& pointer) const {
  switch (pointer.op()) {
    case Op::variable:
      return variables_[pointer.id()].targets;
    case Op::object_address:
      return Targets(pointer.id());
    case Op::advance:
      return targets(pointer[0]).moved(numbers(pointer[1]) * Strided::of(pointer.value()));
    case Op::element: {
      const Strided indices = numbers(pointer[1]);
      const std::int64_t count = numbers(pointer[2]).high();
      const Strided checked = indices.clipped(0, count < Strided::infinity ? count - 1 : count);
      return targets(pointer[0]).moved(checked * Strided::of(pointer.value()));
    }
    case Op::select: {
      const Strided condition = numbers(pointer[0]);
      Targets result = may_be_nonzero(condition) ? targets(pointer[1]) : Targets();
      if (condition.contains(0)) result.merge(targets(pointer[2]));
      return result;
    }
    case Op::convert: {
      const Strided addresses = numbers(Expr::convert(pointer[0], program_.device_type()));
      if (addresses.is_empty()) return {};
      if (!addresses.is_finite() || addresses.high() - addresses.low() >= device_window ||
          addresses.high() - addresses.low() >= (std::int64_t{1} << (4 * program_.source->pointer_bytes + 4)))
        return Targets(unknown_label);
      Targets result = addresses.contains(0) ? Targets(null_label) : Targets();
      if (may_be_nonzero(addresses)) result.merge(Targets(device_label, addresses));
      return result;
    }
    default:
      return Targets(unknown_label);
  }
}

bool PointsTo::may_be_member_of_null(const Expr& pointer) const {
  if (pointer.op() != Op::advance && pointer.op() != Op::element) return false;
  const bool is_member =
      pointer.op() == Op::element || (pointer.value() == 1 && pointer[1].is_integer_constant());
  return is_member ? targets(pointer[0]).may_be_null() : may_be_member_of_null(pointer[0]);
}

bool PointsTo::may_step_to_null(const Targets& pointer) const {
  return std::ranges::any_of(pointer, [&](const Target& target) {
    return target.label == device_label && target.offsets.wrapped(program_.device_type()).contains(0);
  });
}

Targets PointsTo::kept_targets(const Expr& pointer) const {
  Targets result = targets(pointer);
  if (may_be_member_of_null(pointer)) result.merge(Targets(invalid_label));
  return result;
}

Strided PointsTo::comparison(const Expr& condition) const {
  const Op op = condition.op();
  if (condition[0].type().is_pointer() && op == Op::equal && condition[1].op() == Op::object_address &&
      program_.regions[condition[1].id()].object == nullptr) {
    const Targets found = targets(condition[0]);
    const Label label = condition[1].id();
    if (label == null_label) return truth(true, found.may_be_null() || may_step_to_null(found));
    if (label == unknown_label) return truth(true, found.has(unknown_label) || found.has(device_label));
    return truth(true, found.has(label) || found.has(unknown_label) || found.has(device_label));
  }
  if (!condition[0].type().is_integer()) return truth(true, true);
  const Strided difference = numbers(condition[0]) - numbers(condition[1]);
  if (difference.is_empty()) return {};
  if (op == Op::less) return truth(difference.high() >= 0, difference.low() < 0);
  if (op == Op::less_equal) return truth(difference.high() > 0, difference.low() <= 0);
  if (op == Op::equal) return truth(may_be_nonzero(difference), difference.contains(0));
  return truth(difference.contains(0), may_be_nonzero(difference));
}

Strided PointsTo::numbers(const Expr& integer) const {
  if (!integer.type().is_integer()) return Strided::all();
  switch (integer.op()) {
    case Op::constant:
      return Strided::of(integer.value());
    case Op::variable:
      return variables_[integer.id()].numbers;
    case Op::between:
      return Strided::range(numbers(integer[0]).low(), numbers(integer[1]).high());
    case Op::negate:
      return Strided::point(0) - numbers(integer[0]);
    case Op::add:
      return numbers(integer[0]) + numbers(integer[1]);
    case Op::subtract:
      return numbers(integer[0]) - numbers(integer[1]);
    case Op::multiply:
      return numbers(integer[0]) * numbers(integer[1]);
    case Op::divide:
    case Op::remainder:
    case Op::shift_left:
    case Op::shift_right:
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor:
      return nonlinear(integer.op(), numbers(integer[0]), numbers(integer[1]));
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::not_equal:
      return comparison(integer);
    case Op::logical_not: {
      const Strided operand = numbers(integer[0]);
      return truth(may_be_nonzero(operand), operand.contains(0));
    }
    case Op::select: {
      const Strided condition = numbers(integer[0]);
      return join(may_be_nonzero(condition) ? numbers(integer[1]) : Strided(),
                  condition.contains(0) ? numbers(integer[2]) : Strided());
    }
    case Op::convert:
      return numbers(integer[0]).wrapped(integer.type());
    default:
      return Strided::of(integer.type());
  }
}

bool PointsTo::stops(const Step& step) const {
  const auto* assume = std::get_if<ir::Assume>(&step);
  return assume != nullptr && !may_be_nonzero(numbers(assume->condition)) &&
         (program_.open != nullptr || rests_on_constants(assume->condition));
}

bool PointsTo::rests_on_constants(const Expr& expr) const {
  if (expr.op() == Op::variable && expr.type().is_integer()) return numbers(expr).is_point();
  return std::ranges::all_of(expr.operands(),
                             [&](const Expr& operand) { return rests_on_constants(operand); });
}

Span PointsTo::span_of(const Target& target, std::int64_t bytes) const {
  const std::int64_t size = objects_[target.label].sizes.high();
  return {target.offsets.clipped(0, size < Strided::infinity ? size - bytes : size), bytes};
}

Span PointsTo::span_of(const Target& target, const Strided& bytes) const {
  if (bytes.is_empty()) return {};
  return {span_of(target, std::max<std::int64_t>(bytes.low(), 1)).offsets, bytes.high()};
}

Strided PointsTo::lengths(const ir::Copy& copy) const {
  const Strided asked = numbers(copy.bytes);
  if (!copy.is_clipped || asked.is_empty()) return asked;
  Strided moved = asked;
  for (const Target& source : targets(copy.source)) {
    const bool is_object = program_.regions[source.label].object != nullptr;
    if (source.label > invalid_label)
      moved = join(moved, is_object ? objects_[source.label].sizes - source.offsets : Strided::all());
  }
  return moved.clipped(0, asked.high());
}

Targets PointsTo::pointers_at(Label label, const Span& span) const {
  if (program_.regions[label].object == nullptr)
    return label <= invalid_label ? Targets() : Targets(unknown_label);
  Targets result;
  for (const Content& content : objects_[label].contents) {
    if (may_overlap(content.span, span)) result.merge(content.targets);
  }
  return result;
}

Reach PointsTo::reach(const Escape& escape) const {
  Reach reach{.writes_exposed = escape.reach.writes_exposed};
  for (const values::ObjectId family : escape.reach.written) {
    for (const Label label : labels_.of(family)) reach.written.insert(label);
  }
  for (Label label = first_region; escape.all_memory && label < objects_.size(); ++label) {
    const ir::Object* declared = program_.regions[label].object;
    if (declared != nullptr && !declared->is_constant && !objects_[label].sizes.is_empty())
      reach.written.insert(label);
  }
  return reach;
}

}  // namespace stratify::memory
