#include "domains/octagons/bound_matrix.h"

#include <array>
#include <functional>

#include "domains/kernels/kernels.h"

namespace stratify::domains::octagons {
namespace {

// During a closure an infinite entry drifts by the lengths of paths, and must stay recognisable.
static_assert(4 * BoundMatrix::most_variables * BoundMatrix::largest < kernels::unreachable);
static_assert(2 * kernels::unreachable == BoundMatrix::infinity);

Word clamp(Word bound) {
  return bound > BoundMatrix::largest ? BoundMatrix::infinity : std::max(bound, -BoundMatrix::largest);
}

Word half(Word bound) { return bound == BoundMatrix::infinity ? bound : bound >> 1; }

}  // namespace

BoundMatrix::BoundMatrix(std::size_t variables) : entries_(2 * variables, 2 * variables) {
  std::fill(entries_[0], entries_[literals()], infinity);
  for (std::size_t i = 0; i < literals(); ++i) entries_[i][i] = 0;
}

void BoundMatrix::lower(std::size_t i, std::size_t j, const Integer& bound) {
  if (bound > largest || bound >= entries_[i][j]) return;
  set(i, j, bound < -largest ? -largest : bound.to_int64());
}

Interval BoundMatrix::range(std::size_t variable) const {
  const std::size_t i = 2 * variable;
  Interval result;
  if (entries_[i][i + 1] != infinity) result.high = half(entries_[i][i + 1]);
  if (entries_[i + 1][i] != infinity) result.low = -half(entries_[i + 1][i]);
  return result;
}

void BoundMatrix::narrow(std::size_t variable, const Interval& range) {
  if (range.high) lower(2 * variable, 2 * variable + 1, *range.high * 2);
  if (range.low) lower(2 * variable + 1, 2 * variable, *range.low * -2);
}

bool BoundMatrix::is_relation(std::size_t i, std::size_t j) const {
  return entries_[i][j] < clamp(half(entries_[i][i ^ 1]) + half(entries_[j ^ 1][j]));
}

/// One round of Floyd and Warshall. It stops at the first negative cycle, round which entries would double.
bool BoundMatrix::pass_through(std::size_t literal) {
  const std::size_t size = literals();
  Scratch<Word> column(size);
  for (std::size_t i = 0; i < size; ++i) column[i] = entries_[i][literal];
  column[literal] = infinity;
  kernels::best().relax(entries_[0], size, size, column.data(), entries_[literal]);
  for (std::size_t i = 0; i < size; ++i)
    if (entries_[i][i] < 0) return false;
  return true;
}

bool BoundMatrix::close() {
  for (std::size_t literal = 0; literal < literals(); ++literal)
    if (!pass_through(literal)) return false;
  return tighten();
}

bool BoundMatrix::close_around(std::size_t variable) {
  const std::size_t size = literals();
  const std::size_t first = 2 * variable;
  // A shortest path from the variable is one of its own edges, then an entry that is already closed.
  for (std::size_t k = 0; k < size; ++k) {
    const std::array<Word, 2> edges{entries_[first][k], entries_[first + 1][k]};
    if (k / 2 != variable) kernels::best().relax(entries_[first], 2, size, edges.data(), entries_[k]);
  }
  for (const std::size_t i : {first, first + 1})
    for (std::size_t j = 0; j < size; ++j)
      if (j / 2 != variable) entries_[j ^ 1][i ^ 1] = entries_[i][j];
  for (const std::size_t i : {first, first + 1})
    for (const std::size_t j : {first, first + 1})
      for (std::size_t k = 0; k < size; ++k)
        if (k / 2 != variable) entries_[i][j] = std::min(entries_[i][j], entries_[i][k] + entries_[k][j]);
  return pass_through(first) && pass_through(first + 1) && tighten();
}

/// Twice an integer is even, so its bound rounds down.
bool BoundMatrix::tighten() {
  for (std::size_t i = 0; i < literals(); ++i) entries_[i][i ^ 1] &= ~Word{1};
  for (std::size_t i = 0; i < literals(); i += 2)
    if (entries_[i][i + 1] + entries_[i + 1][i] < 0) return false;
  strengthen();
  return true;
}

void BoundMatrix::strengthen() {
  const std::size_t size = literals();
  Scratch<Word> highest(size);
  Scratch<Word> highest_negated(size);
  for (std::size_t i = 0; i < size; ++i)
    highest[i] = highest_negated[i ^ 1] = half(clamp(entries_[i][i ^ 1]));
  kernels::best().relax(entries_[0], size, size, highest.data(), highest_negated.data());
  std::transform(entries_[0], entries_[size], entries_[0], clamp);
}

BoundMatrix BoundMatrix::select(std::span<const std::size_t> variables) const {
  BoundMatrix result(variables.size());
  for (std::size_t i = 0; i < result.literals(); ++i)
    for (std::size_t j = 0; j < result.literals(); ++j)
      result.entries_[i][j] = entries_[2 * variables[i / 2] + i % 2][2 * variables[j / 2] + j % 2];
  return result;
}

bool leq(const BoundMatrix& a, const BoundMatrix& b) {
  return std::ranges::equal(a.entries_.entries(), b.entries_.entries(), std::less_equal());
}

BoundMatrix join(BoundMatrix a, const BoundMatrix& b) {
  std::ranges::transform(a.entries_.entries(), b.entries_.entries(), a.entries_[0],
                         [](Word x, Word y) { return std::max(x, y); });
  return a;
}

BoundMatrix meet(BoundMatrix a, const BoundMatrix& b) {
  std::ranges::transform(a.entries_.entries(), b.entries_.entries(), a.entries_[0],
                         [](Word x, Word y) { return std::min(x, y); });
  return a;
}

BoundMatrix widen(BoundMatrix a, const BoundMatrix& b) {
  std::ranges::transform(a.entries_.entries(), b.entries_.entries(), a.entries_[0],
                         [](Word x, Word y) { return y <= x ? x : BoundMatrix::infinity; });
  return a;
}

}  // namespace stratify::domains::octagons
