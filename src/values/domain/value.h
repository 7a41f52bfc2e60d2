#pragma once

#include <vector>

#include "ir/graph.h"
#include "values/domain/reals.h"
#include "values/domain/shared.h"

namespace stratify::values {

/// Names an object of the analysis: see `Names`.
using ObjectId = std::uint32_t;
/// The pseudo-object of fixed addresses, whose offsets are those addresses.
inline constexpr ObjectId device = 0;

/// Where a doubt began: an index into the origins of `Findings`, or zero.
using OriginId = std::uint16_t;

struct Target {
  ObjectId object;
  Ints offsets;

  friend bool operator==(const Target&, const Target&) = default;
};

/// What a variable or a cell may hold. An integer that was made from a pointer stays an address.
class Value {
 public:
  enum class Kind : std::uint8_t { nothing, integer, real, address };
  enum Flag : std::uint16_t {
    unset = 1,     ///< It may not have been written.
    nan = 2,       ///< A real may be NaN.
    null = 4,      ///< An address may be null,
    stray = 8,     ///< or null that was moved, which points to nothing but may or may not equal null,
    unknown = 16,  ///< or lead outside the program or to any exposed object,
    invalid = 32,  ///< or come from reading what was never written.
    torn = 64,     ///< Some bytes of an address, which say nothing but that its objects may get exposed.
    /// A constant of the program's text, perhaps copied: it may be a flag or a tag. This is only a hint.
    literal = 128,
  };

  /// The flags of the addresses that lie in no target.
  static constexpr unsigned without_target = null | stray | unknown | invalid;

  /// No value at all.
  Value() = default;
  static Value of(const Ints& ints) { return {ints.is_empty() ? Kind::nothing : Kind::integer, ints}; }
  static Value of(const Reals& reals);
  static Value address(ObjectId object, const Ints& offsets);
  /// An address without a target.
  static Value address(unsigned flags) { return Value(Kind::address, {}).with(flags); }
  static Value uninitialized() { return Value().with(unset); }
  static Value any(ir::Type type);

  Kind kind() const { return kind_; }
  bool is_integer() const { return kind_ == Kind::integer; }
  bool is_address() const { return kind_ == Kind::address; }
  bool is_empty() const { return kind_ == Kind::nothing && !has(unset); }
  bool has(unsigned flags) const { return (flags_ & flags) != 0; }
  unsigned flags() const { return flags_; }
  /// Whether it is exactly one number or address.
  bool is_exact() const { return ints_.is_point() && (flags_ & ~literal) == 0; }

  /// Of an integer; for a real, the ranks.
  const Ints& ints() const { return ints_; }
  Reals reals() const;

  std::size_t target_count() const { return many_ ? many_->targets.size() : object_ != ir::none ? 1 : 0; }
  /// The object of an address with exactly one target, whose offsets are then `ints()`; or `none`.
  ObjectId object() const { return object_; }
  /// Calls `visit(object, offsets)`, in order.
  template <typename Visit>
  void for_each_target(const Visit& visit) const {
    if (object_ != ir::none) return visit(object_, ints_);
    if (!many_) return;
    for (const Target& target : many_->targets) visit(target.object, target.offsets);
  }
  /// Null if the object is no target.
  const Ints* offsets_in(ObjectId object) const;
  /// The same address with the offsets that `change(object, offsets)` gives. If empty, the target goes.
  template <typename Change>
  Value with_offsets(const Change& change) const {
    if (!many_) return with_target(object_ == ir::none ? Ints() : change(object_, ints_));
    std::vector<Target> targets;
    targets.reserve(many_->targets.size());
    for (const Target& target : many_->targets) {
      if (const Ints offsets = change(target.object, target.offsets); !offsets.is_empty())
        targets.push_back({target.object, offsets});
    }
    return with_targets(std::move(targets));
  }
  /// The targets must be sorted.
  Value with_targets(std::vector<Target> targets) const;

  Value with(unsigned flags) const& { return Value(*this).with(flags); }
  Value with(unsigned flags) && {
    flags_ |= flags;
    return std::move(*this);
  }
  Value without(unsigned flags) const;

  OriginId origin() const { return origin_; }
  /// Keeps an origin that it already has.
  void suspect(OriginId origin) { origin_ = origin_ != 0 ? origin_ : origin; }
  void blame(OriginId origin) { origin_ = origin; }

  /// How often it has grown in a fixpoint, up to `most_growths`. This is only a hint.
  unsigned growths() const { return growths_; }
  void count_growths(unsigned count) { growths_ = std::min(count, most_growths); }
  static constexpr unsigned most_growths = 63;

  /// True only if each value of `other` is one of this.
  bool includes(const Value& other) const;
  /// The hints are not compared.
  friend bool operator==(const Value& a, const Value& b) {
    return a.ints_ == b.ints_ && a.object_ == b.object_ && a.kind_ == b.kind_ &&
           ((a.flags_ ^ b.flags_) & ~literal) == 0 &&
           (a.many_ == b.many_ || (a.many_ && b.many_ && a.many_->targets == b.many_->targets));
  }
  friend Value join(const Value& a, const Value& b);
  /// For two accounts of one value. It stays `a` where they cannot be compared.
  friend Value meet(const Value& a, const Value& b);

 private:
  struct Targets : Counted<Targets> {
    std::vector<Target> targets;
  };

  Value(Kind kind, const Ints& ints) : ints_(ints), kind_(kind) {}
  Value with_target(const Ints& offsets) const;
  Value as(Kind kind) const;
  void settle();

  Ints ints_;
  Shared<Targets> many_;  ///< If there are several.
  ObjectId object_ = ir::none;
  OriginId origin_ = 0;
  Kind kind_ : 2 = Kind::nothing;
  std::uint8_t growths_ : 6 = 0;
  std::uint8_t flags_ = 0;
};

Value join(const Value& a, const Value& b);
Value meet(const Value& a, const Value& b);

}  // namespace stratify::values
