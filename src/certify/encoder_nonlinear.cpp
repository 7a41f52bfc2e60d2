// The integer operators that linear arithmetic lacks: products, quotients, shifts and bit operations.

#include <algorithm>

#include "certify/encoder.h"

namespace stratify::certify {
namespace {

using ir::Op;

/// A shift whose count has more values than this is only bounded.
constexpr int max_shift_cases = 130;
constexpr unsigned max_lemma_factor_bits = 16;
/// A mask with more changes between 0 and 1 than this is treated like a variable.
constexpr std::size_t max_mask_edges = 6;

/// The positions of the bits of `mask` that differ from the bit below.
std::vector<unsigned> edges_of(const Integer& mask) {
  std::vector<unsigned> edges;
  const Integer changes = mask ^ (mask * 2);
  for (unsigned bit = 0; bit < changes.bit_width(); ++bit) {
    if (!((changes >> bit) & 1).is_zero()) edges.push_back(bit);
  }
  return edges;
}

}  // namespace

std::pair<z3::expr, bool> Encoder::symbol_for(Op op, const z3::expr& a, const z3::expr& b) {
  const std::tuple key(op, a.id(), b.id());
  if (const auto found = symbols_.find(key); found != symbols_.end())
    return {std::get<0>(found->second), false};
  const char* hint = op == Op::multiply ? "product" : op == Op::bit_and ? "bits" : "quotient";
  const z3::expr symbol = formula_.fresh(hint, formula_.context().int_sort());
  symbols_.emplace(key, std::tuple(symbol, a, b));
  return {symbol, true};
}

z3::expr Encoder::floor_quotient(const z3::expr& term, const Integer& divisor) {
  if (divisor == 1) return term;
  const z3::expr by = formula_.number(divisor);
  const auto [quotient, is_new] = symbol_for(Op::shift_right, term, by);
  if (is_new) formula_.define({quotient}, by * quotient <= term && term < by * quotient + by);
  return quotient;
}

z3::expr Encoder::product(const Value& a, const Value& b, const Guard& guard) {
  const bool is_ordered = a.term.id() <= b.term.id();
  const auto [result, is_new] =
      symbol_for(Op::multiply, (is_ordered ? a : b).term, (is_ordered ? b : a).term);
  if (is_new) formula_.define({result}, result == a.term * b.term, true);
  // McCormick's envelope: the distances of the two factors from a bound each have a known sign.
  for (const bool a_low : {true, false}) {
    for (const bool b_low : {true, false}) {
      const auto& x = a_low ? a.range.integers.low : a.range.integers.high;
      const auto& y = b_low ? b.range.integers.low : b.range.integers.high;
      // The planes of a type's bounds slow the solver down, and no lemma needs them.
      if (!x || !y || (lemma_reader && std::max(x->bit_width(), y->bit_width()) > max_lemma_factor_bits))
        continue;
      const z3::expr plane =
          formula_.number(*x) * b.term + formula_.number(*y) * a.term - formula_.number(*x * *y);
      require(guard, a_low == b_low ? result >= plane : result <= plane);
    }
  }
  return result;
}

z3::expr Encoder::division(Op op, const Value& a, const Value& b) {
  const Interval& divisors = b.range.integers;
  if (divisors.is_point() && !divisors.contains(0)) {
    const Integer size = abs(*divisors.low);
    const z3::expr by = formula_.number(size);
    const auto [quotient, is_new] = symbol_for(Op::divide, a.term, by);
    z3::expr rest = a.term - by * quotient;
    if (is_new) {
      formula_.define({quotient}, -by < rest && rest < by && z3::ite(a.term >= 0, rest >= 0, rest <= 0));
    }
    if (op == Op::remainder) return rest;
    return divisors.at_least(1) ? quotient : -quotient;
  }
  const auto [quotient, is_new] = symbol_for(Op::divide, a.term, b.term);
  const z3::expr multiple = symbol_for(Op::remainder, a.term, b.term).first;
  const z3::expr rest = a.term - multiple;
  if (is_new) {
    const z3::expr lemmas = magnitude(rest) < magnitude(b.term) &&
                            magnitude(quotient) <= magnitude(multiple) &&
                            z3::ite(a.term >= 0, 0 <= rest && rest <= a.term, a.term <= rest && rest <= 0) &&
                            z3::ite((a.term >= 0) == (b.term > 0), quotient >= 0, quotient <= 0) &&
                            z3::ite(magnitude(a.term) < magnitude(b.term), multiple == 0,
                                    quotient != 0 && magnitude(multiple) >= magnitude(b.term));
    formula_.define({quotient, multiple}, b.term == 0 || lemmas);
    formula_.define({quotient, multiple}, multiple == quotient * b.term, true);
  }
  z3::expr result = op == Op::divide ? quotient : rest;
  if (!divisors.contains(0)) return result;
  return z3::ite(b.term == 0, unknown("undefined", ir::Type::unbounded()).term, result);
}

z3::expr Encoder::shift(Op op, const Value& a, const Value& count) {
  const auto by = [&](std::int64_t bits) {
    const Integer factor = Integer::power_of_two(bits);
    if (op == Op::shift_left) return a.term * formula_.number(factor);
    if (a.range.integers.is_point()) return formula_.number(floor_divide(*a.range.integers.low, factor));
    return floor_quotient(a.term, factor);
  };
  const Interval counts = meet(count.range.integers, {0, ir::max_shift});
  if (counts.is_empty()) return unknown("undefined", ir::Type::unbounded()).term;
  const std::int64_t first = counts.low->to_int64();
  if (count.range.integers.is_point()) return by(first);

  const z3::expr result = unknown("shifted", ir::Type::unbounded()).term;
  const std::int64_t last = std::min(counts.high->to_int64(), first + max_shift_cases);
  if (last < *counts.high) formula_.note_approximation();
  z3::expr_vector cases(formula_.context());
  for (std::int64_t bits = first; bits <= last; ++bits) {
    const z3::expr factor = formula_.number(Integer::power_of_two(bits));
    const z3::expr value = op == Op::shift_left
                               ? result == a.term * factor
                               : factor * result <= a.term && a.term < factor * result + factor;
    cases.push_back(z3::implies(count.term == formula_.number(bits), value));
  }
  formula_.define({result}, z3::mk_and(cases), true);
  return result;
}

z3::expr Encoder::masked(const z3::expr& term, const Integer& mask) {
  // Each run of ones is the difference between `term` rounded down at its two ends.
  z3::expr sum = formula_.number(0);
  bool starts_run = true;
  for (const unsigned bit : edges_of(mask)) {
    const Integer unit = Integer::power_of_two(bit);
    const z3::expr upper = formula_.number(unit) * floor_quotient(term, unit);
    sum = starts_run ? sum + upper : sum - upper;
    starts_run = !starts_run;
  }
  return sum;
}

z3::expr Encoder::conjunction(const Value& a, const Value& b) {
  for (const auto& [mask, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    const Interval& bits = mask->range.integers;
    if (bits.is_point() && edges_of(*bits.low).size() <= max_mask_edges)
      return masked(other->term, *bits.low);
    if (leq(bits, {0, 1})) return z3::ite(mask->term == 0, mask->term, masked(other->term, 1));
  }
  formula_.note_approximation();
  const auto [result, is_new] = symbol_for(Op::bit_and, a.term, b.term);
  if (!is_new) return result;
  const z3::expr& x = a.term;
  const z3::expr& y = b.term;
  formula_.define({result}, z3::implies(x >= 0, 0 <= result && result <= x) &&
                                z3::implies(y >= 0, 0 <= result && result <= y) &&
                                z3::implies(x < 0, x + y < result && result <= z3::ite(y < 0, x, y)) &&
                                z3::implies(y < 0, x + y < result && result <= z3::ite(x < 0, y, x)) &&
                                z3::implies(x == y, result == x));
  // Operands of k bits give results of k bits, and the lowest bits follow from those of the operands.
  const Interval both = join(a.range.integers, b.range.integers);
  const unsigned width = both.is_finite() ? std::max(both.low->bit_width(), both.high->bit_width()) : 64;
  z3::expr_vector lemmas(formula_.context());
  for (unsigned bits = 0; bits <= std::min(width, 64U); ++bits) {
    const z3::expr span = formula_.number(Integer::power_of_two(bits));
    const z3::expr differing = x + y - 2 * result;
    lemmas.push_back(
        z3::implies(-span <= x && x < span && -span <= y && y < span,
                    -span <= result && x + y - result < span && -span <= differing && differing < span));
  }
  for (const int bit : {1, 2, 4}) {
    const z3::expr from_x = masked(x, bit);
    lemmas.push_back(masked(result, bit) == z3::ite(from_x == 0, from_x, masked(y, bit)));
  }
  formula_.define({result}, z3::mk_and(lemmas), true);
  return result;
}

}  // namespace stratify::certify
