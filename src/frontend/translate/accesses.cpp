#include "frontend/translate/accesses.h"

#include "frontend/contracts/annotations.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/checks.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

void Accesses::check_access(const Place& place, bool is_write) {
  if (place.pointer == nullptr && !(is_write && place.is_literal)) return;
  const Expr bytes = place.bits ? Expr::constant(place.bits->unit_bytes) : lengths().size_of(place.type).expr;
  checks().check_pointer(place.address, bytes, is_write, place.source,
                         text(place.pointer != nullptr ? place.pointer : place.source));
}

Value Accesses::read(const Place& place) {
  const std::optional<ir::Type> type = scalar_type(context_, place.type);
  const bool is_volatile = place.type.isVolatileQualified();
  if (place.variable) {
    if (is_volatile) {
      body_.expose(place.variable->expr);
      return body_.any(*type);
    }
    if (place.may_be_uninitialized && !is_exact())
      body_.emit(
          ir::CheckInitialized{checks().initialization_check(place.source), place.variable->expr.id()});
    return *place.variable;
  }
  if (place.type->isVoidType()) return {};
  check_access(place, false);
  // A pointer that is read like this comes back as an arbitrary one.
  const bool may_lose_pointer = place.pointer != nullptr || !place.type->isArithmeticType();
  if ((is_volatile && may_lose_pointer) || place.type->isVectorType())
    body_.expose_contents(place.address, Expr::constant(bytes_of(place.type)));
  if (is_volatile) return place.bits ? body_.any(place.bits->type) : arbitrary(place.type);

  bool is_checked = place.may_be_uninitialized && annotations().current() == nullptr && !place.is_terminator;
  if (!type) {
    if (is_checked) read_parts(place);
    return place.address;
  }
  if (is_checked && place.bits && place.bits->type.bits < place.bits->unit_bytes * 8) {
    // Only whole bytes are known to be written, and writing a neighbour would pass for writing this field.
    program_.assume("a bit-field that fills no whole bytes is initialised when it is read");
    is_checked = false;
  }
  const ir::CheckId initialized = is_checked ? checks().initialization_check(place.source) : ir::none;
  if (initialized != ir::none) program_.program().checks[initialized].is_tacit = place.is_static;
  if (place.bits) {
    const BitField& bits = *place.bits;
    const Value unit =
        load(place.address, ir::Type::integer(bits.unit_bytes * 8, false), bits.unit_bytes, initialized);
    return wrap(compute(Op::shift_right, unit, Expr::constant(bits.shift)), bits.type);
  }
  Value loaded = load(place.address, *type, bytes_of(place.type), initialized);
  if (!place.is_terminator) return loaded;
  const ir::BlockId at_end = body_.add_block();
  const ir::BlockId before_end = body_.add_block();
  body_.branch({*place.is_terminator}, at_end, before_end);
  return body_.merge({{at_end, Expr::null()}, {before_end, loaded}});
}

// Unlike a struct, a complex number or a vector is read as a whole, so each part must be set.
void Accesses::read_parts(const Place& whole) {
  const auto* vector = whole.type->getAs<clang::VectorType>();
  if ((vector == nullptr && !whole.type->isAnyComplexType()) || whole.type->isExtVectorBoolType()) return;
  Place part = whole;
  part.type = element_type(context_, whole.type);
  part.pointer = nullptr;
  for (unsigned i = 0; i < (vector != nullptr ? vector->getNumElements() : 2); ++i) {
    part.address = offset_by(whole.address, i * bytes_of(part.type));
    read(part);
  }
}

Value Accesses::write(const Place& place, const Value& value) {
  const std::optional<ir::Type> type = scalar_type(context_, place.type);
  if (place.variable) {
    const Value converted = arithmetic().coerce(value, *type);
    body_.assign(place.variable->expr, converted.expr);
    return {place.variable->expr, converted.range};
  }
  check_access(place, true);
  if (!type) {
    body_.emit(ir::Copy{place.address, value.expr, Expr::constant(bytes_of(place.type))});
    return place.address;
  }
  Value converted = arithmetic().coerce(value, place.bits ? place.bits->type : *type);
  if (!place.bits) {
    store(place.address, converted.expr, *type, bytes_of(place.type));
    return converted;
  }
  const BitField& bits = *place.bits;
  const ir::Type unit = ir::Type::integer(bits.unit_bytes * 8, false);
  Value merged = compute(Op::shift_left, wrap(converted, ir::Type::integer(bits.type.bits, false)),
                         Expr::constant(bits.shift));
  if (bits.type.bits < unit.bits) {
    const Integer others = *unit.range().high - ((Integer::power_of_two(bits.type.bits) - 1) << bits.shift);
    merged = compute(Op::add,
                     compute(Op::bit_and, load(place.address, unit, bits.unit_bytes), Expr::constant(others)),
                     merged);
  }
  store(place.address, merged.expr, unit, bits.unit_bytes);
  return converted;
}

Value Accesses::load(const Expr& address, ir::Type type, std::uint64_t bytes, ir::CheckId initialized) {
  const Expr target = body_.temporary(type);
  body_.emit(ir::Load{target.id(), address, static_cast<std::uint32_t>(bytes), initialized});
  return target;
}

void Accesses::store(const Expr& address, const Expr& value, ir::Type type, std::uint64_t bytes) {
  body_.emit(ir::Store{address, value, type, static_cast<std::uint32_t>(bytes)});
}

Value Accesses::arbitrary(clang::QualType type) {
  if (const std::optional<ir::Type> scalar = scalar_type(context_, type)) return body_.any(*scalar);
  if (!is_aggregate(context_, type)) return {};
  const Expr object = body_.scratch_object(bytes_of(type));
  body_.emit(ir::Fill{object, std::nullopt, Expr::constant(bytes_of(type))});
  return object;
}

}  // namespace stratify::frontend
