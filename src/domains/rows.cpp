#include "domains/rows.h"

#include <cstdlib>
#include <utility>

namespace stratify::domains {
namespace {

/// Completes a `combine` whose entry `done` overflowed. The primitive row often fits all the same.
[[gnu::noinline]] void finish_wide(Word* out, std::size_t done, Word p, const Word* a, Word q, const Word* b,
                                   std::size_t width) {
  Scratch<Integer> wide(out, out + done);
  for (std::size_t i = done; i < width; ++i) wide.push_back(Integer(p) * a[i] + Integer(q) * b[i]);
  make_primitive(wide.data(), width);
  std::ranges::transform(wide, out, number_cast<Word, Integer>);
}

}  // namespace

Integer dot(const Integer* a, const Integer* b, std::size_t width) {
  Integer sum;
  for (std::size_t i = 0; i < width; ++i)
    if (!a[i].is_zero() && !b[i].is_zero()) sum += a[i] * b[i];
  return sum;
}

void make_primitive(Word* row, std::size_t width) {
  std::uint64_t divisor = 0;
  for (std::size_t i = width; i-- > 0;) {
    for (std::uint64_t rest = std::abs(row[i]); rest != 0;) {
      if (rest == 1) return;
      divisor = std::exchange(rest, divisor % rest);
    }
  }
  if (divisor == 0) return;
  for (std::size_t i = 0; i < width; ++i)
    if (row[i] != 0) row[i] /= static_cast<Word>(divisor);
}

void make_primitive(Integer* row, std::size_t width) {
  if (std::any_of(row, row + width, [](const Integer& entry) { return entry == 1 || entry == -1; })) return;
  Integer divisor;
  for (std::size_t i = width; i-- > 0;) {
    divisor = gcd(divisor, row[i]);
    if (divisor == 1) return;
  }
  for (std::size_t i = 0; i < width; ++i)
    if (!row[i].is_zero()) row[i] /= divisor;
}

void combine(Word* out, Word p, const Word* a, Word q, const Word* b, std::size_t width) {
  for (std::size_t i = 0; i < width; ++i) {
    Word left = 0;
    Word right = 0;
    Word sum = 0;
    if (__builtin_mul_overflow(p, a[i], &left) || __builtin_mul_overflow(q, b[i], &right) ||
        __builtin_add_overflow(left, right, &sum) || sum == INT64_MIN) {
      finish_wide(out, i, p, a, q, b, width);
      return;
    }
    out[i] = sum;
  }
  make_primitive(out, width);
}

void combine(Integer* out, const Integer& p, const Integer* a, const Integer& q, const Integer* b,
             std::size_t width) {
  const Integer common = gcd(p, q);
  const Integer left = p / common;
  const Integer right = q / common;
  for (std::size_t i = 0; i < width; ++i)
    out[i] = b[i].is_zero() && left == 1 ? a[i] : left * a[i] + right * b[i];
  make_primitive(out, width);
}

}  // namespace stratify::domains
