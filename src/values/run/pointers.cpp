#include "values/run/pointers.h"

namespace stratify::values {
namespace {

using ir::Op;

bool is_only_null(const Value& pointer) {
  return pointer.target_count() == 0 && !pointer.has(Value::stray | Value::unknown | Value::invalid);
}

bool may_equal_null(const Value& pointer) {
  const Ints* fixed = pointer.offsets_in(device);
  return pointer.has(Value::null | Value::stray | Value::invalid) || (fixed != nullptr && fixed->contains(0));
}

template <typename Test>
bool any_target(const Value& pointer, const Test& holds) {
  bool is_found = false;
  pointer.for_each_target(
      [&](ObjectId object, const Ints& offsets) { is_found = is_found || holds(object, offsets); });
  return is_found;
}

}  // namespace

/// The place of an object that has ended may be given to another.
bool Pointers::is_vague(const Value& pointer) {
  return pointer.has(Value::stray | Value::unknown | Value::invalid) ||
         any_target(pointer, [&](ObjectId id, const Ints&) {
           if (round_.names[id].declared == nullptr) return false;
           const Object* object = round_.names[id].is_live_object() ? store_.inspect(state_, id) : nullptr;
           return object == nullptr || object->may_be_gone;
         });
}

/// Pointers to two objects may still be equal: one object may follow the other directly, two literals may
/// share their storage, and the linker may give one address several names.
bool Pointers::may_coincide(const Value& a, const Value& b) {
  if (a.object() != ir::none && a.object() == b.object()) {
    const Object* object =
        round_.names[a.object()].is_live_object() ? store_.inspect(state_, a.object()) : nullptr;
    if (object == nullptr || !object->is_many) return false;
  }
  const auto both = [&](const auto& is_of_kind) {
    const auto matches = [&](ObjectId id, const Ints&) {
      return round_.names[id].declared != nullptr && is_of_kind(*round_.names[id].declared);
    };
    return any_target(a, matches) && any_target(b, matches);
  };
  const auto may_be_outside = [&](ObjectId id, const Ints& offsets) {
    const Object* object = round_.names[id].is_live_object() ? store_.inspect(state_, id) : nullptr;
    // An allocation of no bytes still has an address of its own, unlike an empty array.
    return object != nullptr &&
           (offsets.low() < 0 ||
            offsets.high() >= std::max<Wide>(object->size.low(), round_.names[id].is_heap() ? 1 : 0));
  };
  return both([](const ir::Object& object) { return object.is_constant && object.name.empty(); }) ||
         both([](const ir::Object& object) { return !object.is_defined && !object.is_outside_string; }) ||
         (both([](const ir::Object&) { return true; }) &&
          (any_target(a, may_be_outside) || any_target(b, may_be_outside)));
}

bool Pointers::are_equal_by_target(const Value& a, const Value& b) {
  const auto may_wrap_to_null = [](const Value& side) { return may_equal_null(side.without(Value::null)); };
  return !is_vague(a) && !is_vague(b) && !may_coincide(a, b) && !may_wrap_to_null(a) && !may_wrap_to_null(b);
}

bool Pointers::is_one_address(const Value& pointer) {
  if (!pointer.is_exact() || round_.names[pointer.object()].role == Name::Role::ended) return false;
  const Object* object =
      round_.names[pointer.object()].is_live_object() ? store_.inspect(state_, pointer.object()) : nullptr;
  return object == nullptr || !object->is_many;
}

Ints Pointers::equality(const Value& a, const Value& b) {
  if (is_only_null(a) || is_only_null(b)) {
    const Value& other = is_only_null(a) ? b : a;
    return Ints::truth(!is_only_null(other), may_equal_null(other));
  }
  if (!are_equal_by_target(a, b)) return Ints::truth(true, true);
  return Ints::truth(a != b || !is_one_address(a), !meet(a, b).is_empty());
}

Ints Pointers::compare(Op op, const Value& a, const Value& b) {
  if (op == Op::equal || op == Op::not_equal) {
    const Ints are_equal = equality(a, b);
    return op == Op::equal ? are_equal : Ints::point(1) - are_equal;
  }
  if (share_their_only_target(a, b)) return apply(op, a.ints(), b.ints());
  const auto is_absolute = [](const Value& side) {
    return is_only_null(
        side.with_offsets([](ObjectId id, const Ints& offsets) { return id == device ? Ints() : offsets; }));
  };
  if (!is_absolute(a) || !is_absolute(b)) return Ints::truth(true, true);
  return apply(op, unsigned_bits(a, round_.source.pointer_bytes),
               unsigned_bits(b, round_.source.pointer_bytes));
}

bool Pointers::are_ordered_by_offset(const Value& a, const Value& b) {
  if (!share_their_only_target(a, b) || !round_.names[a.object()].is_live_object()) return false;
  const Object* object = store_.inspect(state_, a.object());
  // No object lies within a page of either end of a 64-bit address space.
  const Wide slack = round_.source.pointer_bytes >= 8 ? 4096 : 0;
  const Ints both = join(a.ints(), b.ints());
  return object != nullptr && !object->is_many && both.low() >= -slack &&
         both.high() <= object->size.low() + slack;
}

Ints Pointers::compare_as_integers(Op op, const Value& a, const Value& b) {
  if (are_ordered_by_offset(a, b)) return apply(op, a.ints(), b.ints());
  const auto is_near = [&](const Value& side) {
    return side.is_address() && !side.has(Value::stray | Value::unknown | Value::invalid) &&
           !any_target(side, [&](ObjectId id, const Ints& offsets) {
             const Value one = Value::address(id, offsets.clipped(0, far));
             return round_.names[id].role == Name::Role::code
                        ? !offsets.is(0)
                        : offsets.low() < 0 || !are_ordered_by_offset(one, one);
           });
  };
  const auto as_pointer = [](const Value& side) {
    return side.is_address() ? side : Value::address(Value::null);
  };
  const auto is_plain = [&](const Value& side) {
    return is_near(side) || (side.is_integer() && side.ints().is(0));
  };
  if ((op == Op::equal || op == Op::not_equal) && is_plain(a) && is_plain(b))
    return compare(op, as_pointer(a), as_pointer(b));
  // An address that has not wrapped is within the signed or the unsigned type that holds it.
  const Wide half = Wide{1} << (8 * round_.source.pointer_bytes - 1);
  const auto range = [&](const Value& side) {
    if (!side.is_address()) return side.ints();
    return is_near(side) && half >= far ? Ints::range(-half, 2 * half - 1) : Ints::all();
  };
  return apply(op, range(a), range(b));
}

Ints Pointers::distance(const Value& a, const Value& b, Wide unit) const {
  if (a.is_empty() || b.is_empty()) return {};
  const Ints any = Ints::of(ir::Type::integer(8 * round_.source.pointer_bytes, true));
  if (is_only_null(a) && is_only_null(b)) return Ints::point(0);
  if (a.object() == ir::none || a.object() != b.object() || a.has(Value::without_target) ||
      b.has(Value::without_target))
    return any;
  const Ints bytes = a.object() == device
                         ? wrap(a.ints() - b.ints(), ir::Type::integer(8 * round_.source.pointer_bytes, true))
                         : a.ints() - b.ints();
  return apply(Op::divide, bytes, Ints::point(std::max<Wide>(unit, 1)));
}

Ints Pointers::share_object(const Value& a, const Value& b) {
  if (a.is_empty() || b.is_empty()) return {};
  if (is_only_null(a) && is_only_null(b)) return Ints::point(1);
  const unsigned nowhere = Value::null | Value::stray | Value::invalid;
  const bool may_share =
      a.has(Value::unknown | Value::invalid) || b.has(Value::unknown | Value::invalid) ||
      (a.has(nowhere) && b.has(nowhere)) || any_target(a, [&](ObjectId id, const Ints&) {
        // Threads, and summaries of calls, may know one object by two names.
        return any_target(b, [&](ObjectId other, const Ints&) {
          const bool may_be_renamed = round_.subject.library.has_threads() ||
                                      round_.names[id].role == Name::Role::ended ||
                                      round_.names[other].role == Name::Role::ended;
          return id == other || (may_be_renamed && round_.names[id].family == round_.names[other].family);
        });
      });
  const bool has_one = a.object() != ir::none && a.object() == b.object() && !a.has(Value::without_target) &&
                       !b.has(Value::without_target);
  return Ints::truth(!has_one || !is_one_address(Value::address(a.object(), Ints::point(0))), may_share);
}

Ints Pointers::is_aligned(const Value& pointer, Wide alignment) const {
  bool may_fail = pointer.has(Value::stray | Value::unknown | Value::invalid);
  bool may_pass = may_fail || pointer.has(Value::null);
  pointer.for_each_target([&](ObjectId id, const Ints& offsets) {
    const ir::Object* declared = round_.names[id].declared;
    const Wide own = std::min<Wide>(alignment, id == device          ? alignment
                                               : declared != nullptr ? declared->alignment
                                                                     : 1);
    may_fail = may_fail || own < alignment || !offsets.is_congruent(0, alignment);
    may_pass = may_pass || residues(offsets, own).contains(0);
  });
  return Ints::truth(may_fail, may_pass);
}

bool Pointers::is_known(const Value& pointer) {
  if (round_.plan.allowance == 0 || !pointer.is_exact() || !round_.names[pointer.object()].is_live_object())
    return false;
  const Object* object = store_.inspect(state_, pointer.object());
  if (object == nullptr || pointer.ints().low() < 0 || store_.is_unpredictable(pointer.object(), false))
    return false;
  // The exact code spends some steps on each byte.
  const Wide end = std::min(object->size.low(), pointer.ints().low() + round_.plan.allowance / 16);
  for (Wide at = pointer.ints().low(); at < std::min<Wide>(end, far); ++at, ++round_.machine.steps) {
    const Value byte = object->contents.read(Ints::point(at), 1, round_.machine);
    if (!byte.is_integer() || !byte.is_exact()) return false;
    if (byte.ints().is(0)) return true;
  }
  return false;
}

}  // namespace stratify::values
