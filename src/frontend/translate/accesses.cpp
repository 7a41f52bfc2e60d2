#include "frontend/translate/accesses.h"

#include <fmt/format.h>

#include "frontend/contracts/annotations.h"
#include "frontend/firmware/interrupt_mask.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/checks.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {

using ir::Expr;
using ir::Op;

namespace {

/// The copy of a larger struct with volatile parts has any contents.
constexpr std::uint64_t max_bytes_read_apart = 256;

}  // namespace

void Accesses::check_access(const Place& place, bool is_write) {
  if (place.is_present) checks().check_present(place.source, *place.is_present);
  const bool is_misused = is_write && place.is_read_only;
  if (is_misused && place.is_static) {
    const std::string name = text(place.source);
    checks().require_defined(site(place.source), Expr(), fmt::format("'{}' may be written", name),
                             fmt::format("'{}' is written, though it is defined const", name), Checks::stops);
  }
  const bool is_within_object = place.pointer == nullptr && !is_misused;
  // What a model names is the library's own.
  if (is_within_object && (!linker_.checks_races() || place.source == nullptr || model_call_ != nullptr))
    return;
  const Expr bytes = place.bits ? Expr::constant(place.bits->unit_bytes) : lengths().size_of(place.type).expr;
  const bool is_atomic = place.is_atomic || place.type->isAtomicType() || place.type.isVolatileQualified();
  if (is_within_object)
    return checks().check_race(place.address, bytes, is_write, is_atomic, place.source, text(place.source));
  const std::string pointer = text(place.pointer != nullptr ? place.pointer : place.source);
  checks().check_pointer(place.address, bytes, is_write, place.source, pointer, is_atomic);
  if (!place.alignment) return;
  const auto& [start, alignment] = *place.alignment;
  checks().require_defined(site(place.source), Expr::make(Op::is_aligned, {start}, alignment),
                           fmt::format("'{}' is aligned to {} bytes", pointer, alignment),
                           fmt::format("'{}' may not be aligned to {} bytes", pointer, alignment));
}

Value Accesses::read(const Place& place) {
  const std::optional<ir::Type> type = scalar_type(context_, place.type);
  const bool is_volatile = place.type.isVolatileQualified();
  if (place.variable) {
    const bool is_trusted = !is_volatile || linker_.trusts_volatile_locals();
    if (place.may_be_uninitialized && !is_exact())
      body_.emit(
          ir::CheckInitialized{checks().initialization_check(place.source), place.variable->expr.id()});
    if (is_trusted) return *place.variable;
    body_.expose(place.variable->expr);
    const ir::Inlined::Point begin = body_.here();
    Value any = body_.any(*type);
    mark_volatile_read(place, begin, place.variable->expr, any);
    return any;
  }
  if (place.type->isVoidType()) return {};
  check_access(place, false);
  if (const std::optional<Value> status = interrupts().read_place(place)) return *status;
  // A pointer that is read like this comes back as an arbitrary one.
  if (place.is_unreliable || place.type->isVectorType())
    body_.expose_contents(place.address, Expr::constant(bytes_of(place.type)));
  if (place.is_unreliable) return place.bits ? body_.any(place.bits->type) : arbitrary(place.type);

  const bool is_checked = place.may_be_uninitialized && annotations().current() == nullptr &&
                          !place.is_terminator && !is_volatile;
  if (!type) {
    if (is_checked) read_parts(place);
    return has_volatile_part(place.type) ? read_volatile_parts(place) : place.address;
  }
  if (is_checked && place.bits && place.bits->type.bits < place.bits->unit_bytes * 8) {
    // Only whole bytes are known to be written, so writing a neighbour passes for writing this field.
    program_.assume("a bit-field is initialised if one that shares its bytes is");
  }
  const ir::CheckId initialized = is_checked ? checks().initialization_check(place.source) : ir::none;
  if (initialized != ir::none) program_.program().checks[initialized].is_tacit = place.is_static;
  Value loaded = read_scalar(place, *type, initialized);
  if (!place.is_terminator) return loaded;
  const ir::BlockId at_end = body_.add_block();
  const ir::BlockId before_end = body_.add_block();
  body_.branch({*place.is_terminator}, at_end, before_end);
  return body_.merge({{at_end, Expr::null()}, {before_end, loaded}});
}

Value Accesses::read_scalar(const Place& place, ir::Type type, ir::CheckId initialized) {
  if (place.bits) {
    const BitField& bits = *place.bits;
    const Value unit =
        load_from(place, ir::Type::integer(bits.unit_bytes * 8, false), bits.unit_bytes, initialized);
    return wrap(compute(Op::shift_right, unit, Expr::constant(bits.shift)), bits.type);
  }
  if (may_be_invalid_bool(place)) {
    const Value byte = load(place.address, ir::Type::integer(8, false), 1);
    const std::string name = text(place.source);
    checks().require_defined(site(place.source), less_equal(byte.expr, Expr::constant(1)),
                             fmt::format("the bool '{}' is 0 or 1", name),
                             fmt::format("the bool '{}' may hold a byte other than 0 or 1", name));
  }
  return load_from(place, type, bytes_of(place.type), initialized);
}

bool Accesses::may_be_invalid_bool(const Place& place) const {
  if (!place.type->isBooleanType() || place.type.isVolatileQualified() || place.source == nullptr ||
      is_exact())
    return false;
  const clang::Expr* part = place.source->IgnoreParens();
  while (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(part))
    part = subscript->getBase()->IgnoreParenImpCasts();
  const auto* member = dyn_cast<clang::MemberExpr>(part);
  const Punning& punning = linker_.punning();
  if (member != nullptr && punning.may_hold_other_bytes(declared_type(
                               context_, cast<clang::FieldDecl>(member->getMemberDecl())->getParent())))
    return true;
  return punning.may_hold_other_bytes(place.type);
}

Value Accesses::load_from(const Place& place, ir::Type type, std::uint64_t bytes, ir::CheckId initialized) {
  if (!place.type.isVolatileQualified()) return load(place.address, type, bytes, initialized);
  const ir::Inlined::Point begin = body_.here();
  const Expr target = body_.temporary(type);
  body_.emit(ir::Load{target.id(), place.address, static_cast<std::uint32_t>(bytes), initialized,
                      /*is_volatile=*/true});
  mark_volatile_read(place, begin, place.address, target);
  return target;
}

void Accesses::mark_volatile_read(const Place& place, ir::Inlined::Point begin, const Expr& where,
                                  const Value& result) {
  if (is_exact() || place.source == nullptr) return;
  body_.mark({ir::Inlined::Kind::volatile_read,
              text(place.source),
              site(place.source).begin,
              {where},
              begin,
              body_.here(),
              result.expr});
}

Value Accesses::read_volatile_parts(const Place& whole) {
  const Expr copy = body_.scratch_object(bytes_of(whole.type));
  body_.emit(ir::Copy{copy, whole.address, Expr::constant(bytes_of(whole.type))});
  const std::function<void(clang::QualType, const Member&)> refresh = [&](clang::QualType type,
                                                                          const Member& at) {
    if (!has_volatile_part(type)) return;
    const Place target{
        .type = type.getUnqualifiedType(), .address = offset_by(copy, at.offset), .bits = at.bits};
    const clang::RecordDecl* record = type->getAsRecordDecl();
    if (const std::optional<ir::Type> scalar = scalar_type(context_, type)) {
      write(target,
            read_scalar({.type = type, .address = offset_by(whole.address, at.offset), .bits = at.bits},
                        *scalar, ir::none));
    } else if (record != nullptr && bytes_of(type) <= max_bytes_read_apart) {
      for (const clang::FieldDecl* field : record->fields()) {
        if (is_unnamed_bit_field(field)) continue;
        Member member = locate(context_, field);
        member.offset += at.offset;
        refresh(field->getType().withCVRQualifiers(type.getCVRQualifiers()), member);
      }
    } else {
      body_.expose_contents(target.address, Expr::constant(bytes_of(type)));
      body_.emit(ir::Fill{target.address, std::nullopt, Expr::constant(bytes_of(type))});
    }
  };
  refresh(whole.type, {0});
  return copy;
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
  interrupts().note_write(place, converted);
  if (!place.bits) {
    store(place.address, converted.expr, *type, bytes_of(place.type), place.type.isVolatileQualified());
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
  store(place.address, merged.expr, unit, bits.unit_bytes, place.type.isVolatileQualified());
  return converted;
}

Value Accesses::load(const Expr& address, ir::Type type, std::uint64_t bytes, ir::CheckId initialized) {
  const Expr target = body_.temporary(type);
  body_.emit(ir::Load{target.id(), address, static_cast<std::uint32_t>(bytes), initialized});
  return target;
}

void Accesses::store(const Expr& address, const Expr& value, ir::Type type, std::uint64_t bytes,
                     bool is_volatile) {
  body_.emit(ir::Store{address, value, type, static_cast<std::uint32_t>(bytes), is_volatile});
}

Value Accesses::arbitrary(clang::QualType type) {
  if (const std::optional<ir::Type> scalar = scalar_type(context_, type)) return body_.any(*scalar);
  if (!is_aggregate(context_, type)) return {};
  const Expr object = body_.scratch_object(bytes_of(type));
  body_.emit(ir::Fill{object, std::nullopt, Expr::constant(bytes_of(type))});
  return object;
}

}  // namespace stratify::frontend
