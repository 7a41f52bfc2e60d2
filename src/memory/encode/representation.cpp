#include "memory/encode/representation.h"

#include <cmath>

#include "memory/arithmetic.h"

namespace stratify::memory {
namespace {

Expr power_of_two(unsigned exponent) { return Expr::constant(Integer::power_of_two(exponent)); }
Expr negated(const Expr& value) { return Expr::make(Op::negate, {value}); }

/// An IEEE 754 binary format. Scaling a normal number by a power of two is exact, so a binary search over
/// such factors takes one apart or puts it together.
class Format {
 public:
  Format(Emitter& out, Type type)
      : out_(out),
        type_(type),
        fraction_bits_(type.bits == 32 ? 23 : 52),
        bias_(type.bits == 32 ? 127 : 1023) {}

  Expr encode(const Expr& value) const {
    const Expr x = out_.hold(value);
    const Expr is_negative = ir::less(x, Expr::real(0, type_));
    const Expr magnitude = out_.hold(ir::select(is_negative, negated(x), x));
    const Expr scaled = variable(magnitude);
    const Expr exponent = variable(number(bias_));
    for (int step = (bias_ + 1) / 2; step > 0; step /= 2) {
      rescale(ir::less_equal(scale(step), scaled), exponent, step, scaled, -step);
      rescale(ir::less(scaled, scale(1 - step)), exponent, -step, scaled, step);
    }
    const Expr is_normal =
        ir::logical_and(ir::less_equal(scale(1 - bias_), magnitude), ir::less(scaled, scale(1)));
    const Type bits = Type::integer(type_.bits, false);
    const Expr sign = power_of_two(type_.bits - 1);
    const Expr normal = ir::select(is_negative, sign, number(0)) +
                        (exponent - number(1)) * power_of_two(fraction_bits_) +
                        Expr::convert(scaled * scale(fraction_bits_), bits);
    const Expr other = ir::select(ir::equal(x, Expr::real(0, type_)), sign * any_truth(), Expr::any(bits));
    return ir::select(is_normal, normal, other);
  }

  Expr decode(const Expr& value) const {
    const Expr bits = out_.hold(Expr::convert(value, Type::integer(type_.bits, false)));
    const Expr rest = out_.hold(Expr::make(Op::remainder, {bits, power_of_two(type_.bits - 1)}));
    const Expr one = power_of_two(fraction_bits_);
    const Expr significand =
        Expr::convert(Expr::make(Op::remainder, {rest, one}) + one, Type::integer(64, true));
    const Expr scaled = variable(Expr::convert(significand, type_) * scale(-fraction_bits_));
    const Expr exponent = variable(Expr::make(Op::divide, {rest, one}) - number(bias_));
    for (int step = (bias_ + 1) / 2; step > 0; step /= 2) {
      rescale(at_most(number(step), exponent), exponent, -step, scaled, step);
      rescale(at_most(exponent, number(-step)), exponent, step, scaled, -step);
    }
    const Expr is_normal = ir::logical_and(at_most(one, rest), below(rest, number(2 * bias_ + 1) * one));
    const Expr magnitude = out_.hold(ir::select(
        is_normal, scaled, ir::select(same(rest, number(0)), Expr::real(0, type_), Expr::any(type_))));
    return ir::select(below(bits, power_of_two(type_.bits - 1)), magnitude, negated(magnitude));
  }

 private:
  Expr scale(int exponent) const { return Expr::real(std::ldexp(1, exponent), type_); }

  Expr variable(const Expr& start) const {
    const VarId id = out_.temporary(start.type());
    out_.assign(id, start);
    return Expr::variable(id, start.type());
  }

  void rescale(const Expr& condition, const Expr& exponent, int added, const Expr& scaled, int shift) const {
    const ir::Assign count{exponent.id(), ir::select(condition, exponent + number(added), exponent)};
    const ir::Assign value{scaled.id(), ir::select(condition, scaled * scale(shift), scaled)};
    const bool tests_exponent = contains(ir::variables_of(condition), exponent.id());
    out_.assign_together(tests_exponent ? std::vector{value, count} : std::vector{count, value});
  }

  Emitter& out_;
  Type type_;
  int fraction_bits_;
  int bias_;
};

}  // namespace

Expr bytes_within(const Encoding& in, const Expr& value, std::int64_t whole, std::int64_t position,
                  Type part) {
  const std::int64_t below = in.program.source->is_big_endian ? whole - position - part.bits / 8 : position;
  return Expr::convert(Expr::make(Op::shift_right, {value, number(8 * below)}), part);
}

Expr with_byte(const Encoding& in, const Expr& value, Type type, const Expr& position, const Expr& byte) {
  const Expr shift = gathered(
      number(8) * (in.program.source->is_big_endian ? number(type.bits / 8 - 1) - position : position));
  const Type octet = Type::integer(8, false);
  const Expr change =
      Expr::convert(byte, octet) - Expr::convert(Expr::make(Op::shift_right, {value, shift}), octet);
  return Expr::convert(value + Expr::make(Op::shift_left, {change, shift}), type);
}

Expr reinterpreted(const Encoding& in, const Expr& value, Type from, Type to) {
  const Type real = from.is_floating() ? from : to;
  const Type integer = from.is_floating() ? to : from;
  if (!real.is_floating() || !integer.is_integer() || real.bits != integer.bits ||
      (real.bits != 32 && real.bits != 64))
    return Expr::any(to);
  const Format format(in.out, real);
  return from.is_floating() ? Expr::convert(format.encode(value), to) : format.decode(value);
}

}  // namespace stratify::memory
