#include "values/domain/arithmetic.h"

#include <algorithm>
#include <array>

namespace stratify::values {
namespace {

using ir::Op;
constexpr Wide infinity = Ints::infinity;

Wide magnitude(Wide value) { return value < 0 ? -value : value; }
Wide magnitude(const Ints& a) { return std::max(magnitude(a.low()), magnitude(a.high())); }

/// Infinite if it is too large, or if a factor is.
Wide product(Wide a, Wide b) {
  if (a == static_cast<std::int32_t>(a) && b == static_cast<std::int32_t>(b)) return a * b;
  if (a == 0 || b == 0) return 0;
  if (bit_width(a) + bit_width(b) <= 126) return std::clamp(a * b, -infinity, infinity);
  return (a < 0) == (b < 0) ? infinity : -infinity;
}

bool are_few(const Ints& a, const Ints& b) {
  return a.is_listed() && b.is_listed() && a.count() * b.count() <= Ints::most_listed;
}

template <typename Operator>
Ints each_pair(const Ints& a, const Ints& b, const Operator& operate) {
  if (a.is_point() && b.is_point()) return Ints::point(operate(a.low(), b.low()));
  std::array<Wide, Ints::most_listed> results;
  std::size_t count = 0;
  a.for_each([&](Wide x) { b.for_each([&](Wide y) { results[count++] = operate(x, y); }); });
  return Ints::of(std::span(results).first(count));
}

/// For an operator that is monotone in each operand.
template <typename Operator>
std::pair<Wide, Wide> corners(const Ints& a, const Ints& b, const Operator& operate) {
  return std::minmax({operate(a.low(), b.low()), operate(a.low(), b.high()), operate(a.high(), b.low()),
                      operate(a.high(), b.high())});
}

Ints divide(const Ints& a, const Ints& b) {
  if (b.contains(0)) return Ints::all();
  if (b.high() < 0) return -divide(a, -b);
  if (b.low() < 0) return join(divide(a, b.clipped(1, infinity)), divide(a, b.clipped(-infinity, -1)));
  const auto quotient = [](Wide x, Wide y) {
    if (magnitude(x) >= infinity) return x;
    return x >= 0 ? floor_divide(x, y) : -floor_divide(-x, y);
  };
  if (are_few(a, b)) return each_pair(a, b, quotient);
  const auto [low, high] = corners(a, b, quotient);
  const bool keeps_stride =
      b.is_point() && modulo(a.stride(), b.low()) == 0 && (a.low() >= 0 || modulo(a.low(), b.low()) == 0);
  return Ints::range(low, high, keeps_stride ? a.stride() / b.low() : 1);
}

Ints remainder(const Ints& a, const Ints& b) {
  if (b.contains(0)) return Ints::all();
  if (are_few(a, b)) {
    return each_pair(
        a, b, [](Wide x, Wide y) { return x >= 0 ? modulo(x, magnitude(y)) : -modulo(-x, magnitude(y)); });
  }
  if (a.low() < 0) {
    const Ints naturals = a.clipped(0, infinity);
    const Ints negatives = -remainder(-a.clipped(-infinity, -1), b);
    return naturals.is_empty() ? negatives : join(negatives, remainder(naturals, b));
  }
  if (b.is_point()) return residues(a, magnitude(b.low()));
  if (a.high() < b.low()) return a;
  return Ints::range(0, b.is_finite() ? std::min(a.high(), magnitude(b) - 1) : a.high());
}

Ints shift(Op op, const Ints& a, const Ints& count) {
  if (count.low() < 0 || count.high() > ir::max_shift) return Ints::all();
  if (op == Op::shift_left) {
    const auto power = [](Wide exponent) { return Wide{1} << std::min<Wide>(exponent, 125); };
    if (are_few(a, count)) return each_pair(a, count, [&](Wide x, Wide y) { return product(x, power(y)); });
    return a * Ints::range(power(count.low()), power(count.high()), power(count.low()));
  }
  const auto shifted = [](Wide x, Wide y) {
    return magnitude(x) >= infinity ? x : x >> std::min<Wide>(y, 126);
  };
  if (are_few(a, count)) return each_pair(a, count, shifted);
  const auto [low, high] = corners(a, count, shifted);
  const bool keeps_stride = count.is_point() && count.low() < std::countr_zero(a.stride() | (1ULL << 63));
  return Ints::range(low, high, keeps_stride ? a.stride() >> count.low() : 1);
}

/// The bits of two's complement that all members share.
struct Bits {
  Wide zeros;
  Wide ones;
};

/// For a finite set whose members have one sign.
Bits bits_of(const Ints& a) {
  const Wide below_stride = a.is_point() ? 0 : (a.stride() & -a.stride()) - 1;
  const Wide varying = ((Wide{1} << bit_width(a.low() ^ a.high())) - 1) & ~below_stride;
  return {~a.low() & ~varying, a.low() & ~varying};
}

Ints bitwise(Op op, const Ints& a, const Ints& b) {
  if (are_few(a, b)) {
    return each_pair(a, b, [op](Wide x, Wide y) {
      return op == Op::bit_and ? x & y : op == Op::bit_or ? x | y : x ^ y;
    });
  }
  if (op == Op::bit_and) {
    for (const auto& [mask, other] : {std::pair(&b, &a), std::pair(&a, &b)}) {
      if (mask->is_point() && mask->low() >= 0 && (mask->low() & (mask->low() + 1)) == 0)
        return residues(*other, mask->low() + 1);
    }
  }
  if (!a.is_finite() || !b.is_finite()) {
    if (op == Op::bit_and && (a.low() >= 0 || b.low() >= 0))
      return Ints::range(0, std::min(a.low() >= 0 ? a.high() : infinity, b.low() >= 0 ? b.high() : infinity));
    return a.low() >= 0 && b.low() >= 0 ? Ints::range(0, infinity) : Ints::all();
  }
  if (a.low() < 0 && a.high() >= 0)
    return join(bitwise(op, b, a.clipped(-infinity, -1)), bitwise(op, b, a.clipped(0, infinity)));
  if (b.low() < 0 && b.high() >= 0) return bitwise(op, b, a);

  const Bits x = bits_of(a);
  const Bits y = bits_of(b);
  Bits known{(x.zeros & y.zeros) | (x.ones & y.ones), (x.zeros & y.ones) | (x.ones & y.zeros)};
  if (op == Op::bit_and) known = {x.zeros | y.zeros, x.ones & y.ones};
  if (op == Op::bit_or) known = {x.zeros & y.zeros, x.ones | y.ones};
  const Wide varying = ~known.zeros & ~known.ones;
  Ints result = Ints::range(known.ones, ~known.zeros, varying & -varying);
  const bool is_one_sign = (a.low() < 0) == (b.low() < 0);
  if (op == Op::bit_and) {
    // Clearing bits makes no number larger, unless it clears the sign.
    const Wide high = is_one_sign ? std::min(a.high(), b.high()) : std::max(a.high(), b.high());
    result = result.clipped(-infinity, high);
    if (b.is_point() && b.low() >= 0 && a.low() >= 0)
      result = result.clipped(a.low() - (~b.low() & ~x.zeros), high);
  } else if (a.low() >= 0 && b.low() >= 0) {
    result = result.clipped(op == Op::bit_or ? std::max(a.low(), b.low()) : 0, a.high() + b.high());
  }
  return result;
}

}  // namespace

Ints operator-(const Ints& a) {
  if (a.is_empty()) return a;
  if (a.is_listed() && a.has_gaps()) return each_pair(a, Ints::point(0), [](Wide x, Wide) { return -x; });
  const Ints result = Ints::range(-a.high(), -a.low(), a.stride());
  return a.has_gaps() ? result.without(0) : result;
}

Ints sum_of(const Ints& a, const Ints& b) {
  if (a.is_empty() || b.is_empty()) return {};
  if (b.is_point()) return a.shifted(b.low());
  if (a.is_point()) return b.shifted(a.low());
  if ((a.has_gaps() || b.has_gaps() || a.stride() != b.stride()) && are_few(a, b))
    return each_pair(a, b, std::plus());
  const Wide low = std::min(a.low(), b.low()) <= -infinity ? -infinity : a.low() + b.low();
  const Wide high = std::max(a.high(), b.high()) >= infinity ? infinity : a.high() + b.high();
  return Ints::range(low, high, gcd(a.stride(), b.stride()));
}

Ints operator*(const Ints& a, const Ints& b) {
  if (a.is_point() && b.is_point()) return Ints::point(product(a.low(), b.low()));
  if (a.is_empty() || b.is_empty()) return {};
  const bool is_scaling = (a.is_point() && !b.has_gaps()) || (b.is_point() && !a.has_gaps());
  if (!is_scaling && are_few(a, b)) return each_pair(a, b, product);
  const auto [low, high] = corners(a, b, product);
  Wide stride = 0;
  for (const Wide part :
       {product(a.low(), b.stride()), product(b.low(), a.stride()), product(a.stride(), b.stride())})
    stride = magnitude(part) >= infinity ? 1 : gcd(stride, part);
  const Ints result = Ints::range(low, high, stride);
  return low < 0 && high > 0 && !a.contains(0) && !b.contains(0) ? result.without(0) : result;
}

Ints apply(Op op, const Ints& a, const Ints& b) {
  if (a.is_empty() || b.is_empty()) return {};
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return divide(a, b);
    case Op::remainder:
      return remainder(a, b);
    case Op::shift_left:
    case Op::shift_right:
      return shift(op, a, b);
    case Op::less:
      return Ints::truth(a.high() >= b.low(), a.low() < b.high());
    case Op::less_equal:
      return Ints::truth(a.high() > b.low(), a.low() <= b.high());
    case Op::equal:
    case Op::not_equal: {
      const bool may_differ = !a.is_point() || !b.is(a.low());
      const bool may_agree = !may_differ || (b.is_point() ? a.contains(b.low()) : !meet(a, b).is_empty());
      return op == Op::equal ? Ints::truth(may_differ, may_agree) : Ints::truth(may_agree, may_differ);
    }
    default:
      return bitwise(op, a, b);
  }
}

Ints residues(const Ints& a, Wide modulus) {
  if (a.is_empty() || (a.low() >= 0 && a.high() < modulus)) return a;
  if (!a.is_finite()) return Ints::range(0, modulus - 1);
  const Wide first = modulo(a.low(), modulus);
  if (first + (a.high() - a.low()) < modulus) return a.shifted(first - a.low());
  if (a.is_listed()) return each_pair(a, Ints::point(modulus), modulo);
  const Wide stride = gcd(a.stride(), modulus);
  const Ints result = Ints::range(modulo(first, stride), modulus - 1, stride);
  return magnitude(a) < modulus && !a.contains(0) ? result.without(0) : result;
}

Ints wrap(const Ints& a, ir::Type type) {
  if (type.bits == 0 || a.is_empty()) return a;
  if (type.bits > 124) return a.is_finite() && (type.is_signed || a.low() >= 0) ? a : Ints::of(type);
  const Wide size = Wide{1} << type.bits;
  if (!type.is_signed) return residues(a, size);
  const Wide half = size / 2;
  if (a.low() >= -half && a.high() < half) return a;
  const Ints result = residues(a.shifted(half), size).shifted(-half);
  return magnitude(a) < size && !a.contains(0) ? result.without(0) : result;
}

}  // namespace stratify::values
