#pragma once

#include <functional>

#include "values/code/code.h"

namespace stratify::values {

/// A number that a linear fact may speak of.
class Term {
 public:
  enum class Home : std::uint8_t {
    slot,
    cell,      ///< In a single object that no other thread and no device may write.
    argument,  ///< What a parameter was when the call began.
    scratch,   ///< Lasts for one statement.
  };
  enum class Part : std::uint8_t {
    number,
    offset,  ///< Of a pointer in its object. Null has zero.
    extent,  ///< The size of that object. Null has zero.
    /// Where the first byte lies that is not initialised, from the place of the cell on. Writing only moves
    /// it up, so facts bound it from below and outlast writes.
    frontier,
  };

  static Term slot(Slot slot, Part part) { return {Home::slot, part, slot}; }
  static Term argument(std::size_t index, Part part) { return {Home::argument, part, index}; }
  static Term scratch(std::size_t index) { return {Home::scratch, Part::number, index}; }
  static bool can_name(ObjectId object, Wide offset) {
    return object < 1U << object_bits && offset >= 0 && offset < 1 << index_bits;
  }
  static Term cell(ObjectId object, Wide offset, unsigned bytes, bool is_signed, Part part) {
    const std::uint64_t kind = bytes << 1 | (is_signed ? 1 : 0);
    return {Home::cell, part,
            (kind << object_bits | object) << index_bits | static_cast<std::uint64_t>(offset)};
  }
  /// The integer at the pointer in a slot. It may lie in an array, or in one of many objects.
  static Term pointee(Slot slot, unsigned bytes, bool is_signed) {
    return Term(cell(0, slot, bytes, is_signed, Part::number).bits_ & ~(std::uint64_t{3} << 62));
  }
  static Term frontier(ObjectId object, Wide from) { return cell(object, from, 0, false, Part::frontier); }

  Home home() const { return static_cast<Home>(bits_ >> 62); }
  Part part() const { return static_cast<Part>(bits_ >> 60 & 3); }
  /// A slot, the place of a parameter, the number of a scratch term, or the offset of a cell.
  std::uint32_t index() const { return bits_ & ((1U << index_bits) - 1); }
  ObjectId object() const { return bits_ >> index_bits & ((1U << object_bits) - 1); }
  unsigned bytes() const { return bits_ >> (index_bits + object_bits + 1) & 15; }
  /// Of a cell or a pointee that is a number.
  ir::Type type() const {
    return ir::Type::integer(8 * bytes(), (bits_ >> (index_bits + object_bits) & 1) != 0);
  }
  bool belongs_to(Slot slot) const { return home() == Home::slot && index() == slot; }

  /// What a cell was when the call began.
  Term old() const { return Term(bits_ | old_bit); }
  Term present() const { return Term(bits_ & ~old_bit); }
  bool is_old() const { return (bits_ & old_bit) != 0; }
  bool is_pointee() const { return home() == Home::slot && bytes() != 0; }
  /// Whether it is part of an object as that is now.
  bool is_in_memory() const { return home() == Home::cell && !is_old(); }

  /// One bit of 64, for a quick test that two sets of terms do not meet.
  std::uint64_t mark() const { return std::uint64_t{1} << (bits_ * 0x9E3779B97F4A7C15 >> 58); }

  friend auto operator<=>(Term, Term) = default;

 private:
  static constexpr unsigned index_bits = 28;
  static constexpr unsigned object_bits = 26;
  static constexpr std::uint64_t old_bit = std::uint64_t{1} << 59;

  explicit Term(std::uint64_t bits) : bits_(bits) {}
  Term(Home home, Part part, std::uint64_t rest)
      : bits_(static_cast<std::uint64_t>(home) << 62 | static_cast<std::uint64_t>(part) << 60 | rest) {}

  std::uint64_t bits_;
};

using Part = Term::Part;

/// The integers between two bounds.
struct Span {
  /// No term comes near this, so it may stand for a missing bound.
  static constexpr Wide beyond = Wide{1} << 76;
  /// A bound of greater magnitude says nothing.
  static constexpr Wide largest = Wide{1} << 68;

  Wide low = -beyond;
  Wide high = beyond;

  static Span of(const Ints& ints) {
    return ints.is_empty() || ints.low() < -largest || ints.high() > largest ? Span()
                                                                             : Span{ints.low(), ints.high()};
  }
  bool is_point() const { return low == high; }
  Ints ints() const {
    return Ints::range(low < -largest ? -Ints::infinity : low, high > largest ? Ints::infinity : high);
  }
  friend Span hull(Span a, Span b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
};

/// Tells the range of each term in some state.
using Spans = std::function<Span(Term)>;

}  // namespace stratify::values
