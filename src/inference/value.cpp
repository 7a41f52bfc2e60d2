#include "inference/value.h"

#include <bit>
#include <cmath>

namespace stratify::inference {
namespace {

using ir::Op;
using Unsigned = unsigned __int128;

constexpr int widest_shift = 100;
constexpr double largest_converted = 1e30;

double rounded(double value, ir::Type type) { return type.bits == 32 ? static_cast<float>(value) : value; }

template <typename T>
bool compared(Op op, const T& a, const T& b) {
  return op == Op::less ? a < b : op == Op::less_equal ? a <= b : (a == b) == (op == Op::equal);
}

double on_reals(Op op, double a, double b) {
  return op == Op::add ? a + b : op == Op::subtract ? a - b : op == Op::multiply ? a * b : a / b;
}

// What does not fit 128 bits wraps. That can only spoil a guess.
Number on_integers(Op op, Number a, Number b) {
  const bool can_shift = 0 <= b && b <= widest_shift;
  switch (op) {
    case Op::add:
      return static_cast<Number>(static_cast<Unsigned>(a) + static_cast<Unsigned>(b));
    case Op::subtract:
      return static_cast<Number>(static_cast<Unsigned>(a) - static_cast<Unsigned>(b));
    case Op::multiply:
      return static_cast<Number>(static_cast<Unsigned>(a) * static_cast<Unsigned>(b));
    case Op::divide:
      return b == 0 ? 0 : b == -1 ? on_integers(Op::subtract, 0, a) : a / b;
    case Op::remainder:
      return b == 0 || b == -1 ? 0 : a % b;
    case Op::shift_left:
      return can_shift ? static_cast<Number>(static_cast<Unsigned>(a) << static_cast<int>(b)) : 0;
    case Op::shift_right:
      return can_shift ? a >> static_cast<int>(b) : 0;
    case Op::bit_and:
      return a & b;
    case Op::bit_or:
      return a | b;
    default:
      return a ^ b;
  }
}

}  // namespace

Number to_number(const Integer& value) {
  constexpr unsigned part_bits = 32;
  if (value.fits_int64()) return value.to_int64();
  const Integer low = value & (Integer::power_of_two(part_bits) - 1);
  return on_integers(Op::shift_left, to_number(value >> part_bits), part_bits) | low.to_int64();
}

Number wrapped(Number value, ir::Type type) {
  if (type.bits == 0 || type.bits >= 128) return value;
  const int spare = 128 - type.bits;
  const Unsigned high = static_cast<Unsigned>(value) << spare;
  return type.is_signed ? static_cast<Number>(high) >> spare : static_cast<Number>(high >> spare);
}

Datum converted(Datum value, ir::Type from, ir::Type to) {
  if (to.is_floating()) {
    value.real = rounded(from.is_floating() ? value.real : static_cast<double>(value.number), to);
  } else if (to.is_integer()) {
    if (from.is_floating())
      value.number = std::abs(value.real) < largest_converted ? static_cast<Number>(value.real) : 0;
    value.number = wrapped(value.number + Number{value.object} * (1 << 24), to);
    value.object = Datum::null;
  } else if (!from.is_pointer()) {
    value.object = value.number == 0 ? Datum::null : Datum::wild;
  }
  return value;
}

Datum computed(Op op, const Datum& a, const Datum& b, ir::Type type) {
  Datum result{.sources = a.sources | b.sources};
  if (op >= Op::less && op <= Op::not_equal) {
    result.number =
        (type.is_floating() ? compared(op, a.real, b.real)
                            : compared(op, std::pair(a.object, a.number), std::pair(b.object, b.number)))
            ? 1
            : 0;
  } else if (type.is_floating()) {
    result.real = rounded(on_reals(op, a.real, b.real), type);
  } else {
    result.number = on_integers(op, a.number, b.number);
  }
  return result;
}

std::uint64_t to_bits(const Datum& value, ir::Type type) {
  if (!type.is_floating()) return static_cast<std::uint64_t>(value.number);
  return type.bits == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(value.real))
                         : std::bit_cast<std::uint64_t>(value.real);
}

Datum from_bits(std::uint64_t bits, ir::Type type) {
  if (!type.is_floating()) return {wrapped(bits, type.is_pointer() ? ir::Type::integer(64, true) : type)};
  return {.real = type.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                  : std::bit_cast<double>(bits)};
}

}  // namespace stratify::inference
