#include "analysis/lemmas/fitting.h"

#include <cstdlib>
#include <numeric>

namespace stratify::analysis::lemmas {
namespace {

using ir::Expr;

constexpr std::uint64_t prime = (std::uint64_t{1} << 61) - 1;
constexpr std::int64_t largest_numerator = std::int64_t{1} << 33;
constexpr std::int64_t largest_denominator = 720;
/// An equation of `n` terms is believed if it holds in so many more samples.
constexpr std::size_t spare_samples = 2;

std::uint64_t times(std::uint64_t a, std::uint64_t b) {
  __extension__ const unsigned __int128 product = static_cast<unsigned __int128>(a) * b;
  const std::uint64_t sum =
      (static_cast<std::uint64_t>(product) & prime) + static_cast<std::uint64_t>(product >> 61);
  return sum >= prime ? sum - prime : sum;
}

std::uint64_t inverse(std::uint64_t value) {
  std::uint64_t result = 1;
  for (std::uint64_t exponent = prime - 2; exponent != 0; exponent /= 2, value = times(value, value)) {
    if (exponent % 2 != 0) result = times(result, value);
  }
  return result;
}

void subtract_multiple(std::vector<std::uint64_t>& from, const std::vector<std::uint64_t>& other,
                       std::uint64_t factor) {
  for (std::size_t at = 0; at < other.size(); ++at) {
    const std::uint64_t part = times(other[at], factor);
    from[at] = from[at] >= part ? from[at] - part : from[at] + prime - part;
  }
}

/// The small fraction with this residue, by Wang's rational reconstruction.
std::optional<std::pair<std::int64_t, std::int64_t>> fraction_of(std::uint64_t residue) {
  std::pair<std::int64_t, std::int64_t> before{prime, 0};
  std::pair<std::int64_t, std::int64_t> now{residue, 1};
  while (now.first > largest_numerator && std::abs(now.second) <= largest_denominator) {
    const std::int64_t quotient = before.first / now.first;
    before = std::exchange(now, {before.first - quotient * now.first, before.second - quotient * now.second});
  }
  if (std::abs(now.second) > largest_denominator) return std::nullopt;
  return now.second < 0 ? std::pair(-now.first, -now.second) : now;
}

Expr multiple(const Integer& factor, const Expr& term) {
  return factor == 1 ? term : Expr::constant(factor) * term;
}

}  // namespace

Column operator*(const Column& a, const Column& b) {
  Column result{a.term * b.term, a.values};
  for (std::size_t at = 0; at < result.values.size(); ++at) result.values[at] *= b.values[at];
  return result;
}

Basis::Row Basis::reduce(const Column& column) const {
  Row row{column.term, 0, {}, Residues(rows_.size() + 1)};
  row.factors.back() = 1;
  row.values.reserve(column.values.size());
  for (const Integer& value : column.values)
    row.values.push_back((value >= 0 && value < prime ? value : modulo(value, prime)).to_int64());
  for (const Row& earlier : rows_) {
    const std::uint64_t factor = row.values[earlier.pivot];
    if (factor == 0) continue;
    subtract_multiple(row.values, earlier.values, factor);
    subtract_multiple(row.factors, earlier.factors, factor);
  }
  row.pivot =
      std::ranges::find_if(row.values, [](std::uint64_t value) { return value != 0; }) - row.values.begin();
  return row;
}

bool Basis::add(const Column& column) {
  Row row = reduce(column);
  if (row.pivot == row.values.size()) return false;
  const std::uint64_t scale = inverse(row.values[row.pivot]);
  for (Residues* part : {&row.values, &row.factors}) {
    for (std::uint64_t& each : *part) each = times(each, scale);
  }
  rows_.push_back(std::move(row));
  return true;
}

std::optional<Expr> Basis::express(const Column& column) const {
  const Row row = reduce(column);
  if (row.pivot < row.values.size() || (rows_.size() > 1 && rows_.size() + spare_samples > row.values.size()))
    return std::nullopt;
  std::vector<std::pair<std::int64_t, std::int64_t>> fractions;
  std::int64_t scale = 1;
  for (std::size_t at = 0; at < rows_.size(); ++at) {
    const auto fraction = fraction_of((prime - row.factors[at]) % prime);
    if (fraction) scale = std::lcm(scale, fraction->second);
    if (!fraction || scale > largest_denominator) return std::nullopt;
    fractions.push_back(*fraction);
  }
  std::optional<Expr> sum;
  for (const int sign : {1, -1}) {
    for (std::size_t at = rows_.size(); at-- > 0;) {
      const Integer factor = Integer(fractions[at].first) * (scale / fractions[at].second);
      if (factor.sign() != sign) continue;
      const Expr part = multiple(sum ? abs(factor) : factor, rows_[at].term);
      sum = !sum ? part : sign > 0 ? *sum + part : *sum - part;
    }
  }
  return equal(multiple(scale, column.term), sum.value_or(Expr()));
}

std::vector<Column> monomials(const std::vector<Column>& columns, unsigned degree, std::size_t most) {
  std::vector<Column> result = columns;
  std::vector<std::size_t> last_factor(columns.size());
  std::iota(last_factor.begin(), last_factor.end(), 0);
  for (std::size_t first = 0; degree > 1; --degree) {
    const std::size_t end = result.size();
    std::size_t count = end;
    for (std::size_t at = first; at < end; ++at) count += columns.size() - last_factor[at];
    if (count > most) break;
    for (; first < end; ++first) {
      for (std::size_t factor = last_factor[first]; factor < columns.size(); ++factor) {
        result.push_back(result[first] * columns[factor]);
        last_factor.push_back(factor);
      }
    }
  }
  return result;
}

}  // namespace stratify::analysis::lemmas
