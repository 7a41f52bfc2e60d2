#include "values/domain/value.h"

#include <algorithm>

namespace stratify::values {
namespace {

constexpr unsigned address_flags = Value::null | Value::stray | Value::unknown | Value::invalid | Value::torn;

Ints hull(const Ints& a, const Ints& b) {
  if (a.is_empty() || b.is_empty()) return a.is_empty() ? b : a;
  return Ints::range(std::min(a.low(), b.low()), std::max(a.high(), b.high()));
}

}  // namespace

Value Value::of(const Reals& reals) {
  Value result(Kind::real,
               reals.has_numbers() ? Ints::range(rank_of(reals.low), rank_of(reals.high)) : Ints());
  if (reals.may_be_nan) result.flags_ = nan;
  result.settle();
  return result;
}

Value Value::address(ObjectId object, const Ints& offsets) {
  if (offsets.is_empty()) return {};
  Value result(Kind::address, offsets);
  result.object_ = object;
  return result;
}

Value Value::any(ir::Type type) {
  if (type.is_pointer()) return address(null | unknown);
  return type.is_floating() ? of(Reals()) : of(Ints::of(type));
}

Reals Value::reals() const {
  if (kind_ != Kind::real) return is_empty() ? Reals::none() : Reals();
  if (ints_.is_empty()) return {Reals::infinity, -Reals::infinity, true};
  return {with_rank(ints_.low()), with_rank(ints_.high()), has(nan)};
}

void Value::settle() {
  if (ints_.is_empty() && !many_ && !has(address_flags | nan)) kind_ = Kind::nothing;
}

const Ints* Value::offsets_in(ObjectId object) const {
  if (!many_) return object == object_ ? &ints_ : nullptr;
  const auto found = std::ranges::lower_bound(many_->targets, object, {}, &Target::object);
  return found != many_->targets.end() && found->object == object ? &found->offsets : nullptr;
}

Value Value::with_target(const Ints& offsets) const {
  Value result = *this;
  result.ints_ = offsets;
  if (offsets.is_empty()) result.object_ = ir::none;
  result.settle();
  return result;
}

Value Value::with_targets(std::vector<Target> targets) const {
  Value result(Kind::address, targets.size() == 1 ? targets[0].offsets : Ints());
  result.flags_ = flags_;
  result.origin_ = origin_;
  if (targets.size() == 1) result.object_ = targets[0].object;
  if (targets.size() > 1) edit(result.many_).targets = std::move(targets);
  result.settle();
  return result;
}

Value Value::without(unsigned flags) const {
  Value result = *this;
  result.flags_ &= ~flags;
  result.settle();
  return result;
}

/// The same bytes as a value of a later kind, where their number is not known.
Value Value::as(Kind kind) const {
  if (kind == kind_) return *this;
  const bool is_zero = is_integer() && ints_.is(0);
  Value result = kind == Kind::real ? of(is_zero ? Reals::point(0) : Reals())
                                    : address((ints_.contains(0) ? null : 0) | (is_zero ? 0 : unknown));
  result.origin_ = origin_;
  return result.with(flags_ & unset);
}

bool Value::includes(const Value& other) const {
  if (other.kind_ == Kind::nothing) return has(unset) || !other.has(unset);
  if (kind_ != other.kind_) return kind_ > other.kind_ && is_address() && includes(other.as(kind_));
  if ((other.flags_ & ~flags_ & ~literal) != 0) return false;
  if (!is_address()) return ints_.includes(other.ints_);
  if (many_ && many_ == other.many_) return true;
  bool has_all = true;
  other.for_each_target([&](ObjectId object, const Ints& offsets) {
    const Ints* own = has_all ? offsets_in(object) : nullptr;
    has_all = own != nullptr && own->includes(offsets);
  });
  return has_all;
}

Value join(const Value& a, const Value& b) {
  using Kind = Value::Kind;
  if (a.kind_ == Kind::nothing || b.kind_ == Kind::nothing) {
    const auto [full, other] = a.kind_ == Kind::nothing ? std::pair(&b, &a) : std::pair(&a, &b);
    Value result = full->with(other->flags_ & Value::unset);
    result.suspect(other->origin_);
    return result;
  }
  if (a.kind_ != b.kind_) {
    const Kind kind = std::max(a.kind_, b.kind_);
    return join(a.as(kind), b.as(kind));
  }
  Value result = a;
  if (a.kind_ == Kind::real) {
    result.ints_ = hull(a.ints_, b.ints_);
  } else if (a.is_integer() || (a.object_ != ir::none && a.object_ == b.object_)) {
    result.ints_ = join(a.ints_, b.ints_);
  } else if (a.target_count() == 0) {
    result = b;
  } else if (b.target_count() != 0 && (!a.many_ || a.many_ != b.many_)) {
    std::vector<Target> targets;
    targets.reserve(a.target_count() + b.target_count());
    const Target only{b.object_, b.ints_};
    std::span<const Target> rest = b.many_ ? std::span<const Target>(b.many_->targets) : std::span(&only, 1);
    a.for_each_target([&](ObjectId object, const Ints& offsets) {
      for (; !rest.empty() && rest[0].object < object; rest = rest.subspan(1)) targets.push_back(rest[0]);
      const bool is_common = !rest.empty() && rest[0].object == object;
      targets.push_back({object, is_common ? join(offsets, rest[0].offsets) : offsets});
      rest = rest.subspan(is_common ? 1 : 0);
    });
    targets.insert(targets.end(), rest.begin(), rest.end());
    result = a.with_targets(std::move(targets));
  }
  result.flags_ = ((a.flags_ | b.flags_) & ~Value::literal) | (a.flags_ & b.flags_ & Value::literal);
  result.origin_ = a.origin_ != 0 ? a.origin_ : b.origin_;
  return result;
}

Value meet(const Value& a, const Value& b) {
  if (b.is_empty()) return Value().with(a.flags_ & Value::unset);
  if (a.kind_ != b.kind_ || b.has(Value::unset) || a.has(Value::torn) || b.has(Value::torn)) return a;
  Value result = a;
  if (!a.is_address()) {
    result.ints_ = meet(a.ints_, b.ints_);
    if (!b.has(Value::nan)) result.flags_ &= ~Value::nan;
  } else {
    // An unknown address may be any other, and a stray one may be null.
    if (!a.has(Value::unknown) && !b.has(Value::unknown)) {
      result = a.with_offsets([&](ObjectId object, const Ints& offsets) {
        const Ints* other = b.offsets_in(object);
        return other != nullptr ? meet(offsets, *other) : Ints();
      });
    } else if (!b.has(Value::unknown)) {
      result = b.with(a.flags_ & Value::unset);
    }
    if (!a.has(Value::null | Value::stray) || !b.has(Value::null | Value::stray))
      result.flags_ &= ~Value::null;
    if (!b.has(Value::unknown) || !b.has(Value::null))
      result.flags_ &= b.flags_ | ~(Value::stray | Value::invalid);
  }
  result.settle();
  return result;
}

}  // namespace stratify::values
