#include "analysis/box/table.h"

#include <vector>

namespace stratify::analysis {
namespace {

/// A write that may hit more listed elements than this leaves only the summary.
constexpr std::size_t most_weak_updates = 64;
/// And so does one that costs more steps than this.
constexpr std::uint64_t most_weak_visits = 1024;
/// A read that may hit more elements than this gives the summary.
constexpr int most_joined_reads = 1100;

Number listable(const Number& index) { return meet(index, Number(Interval{0, UINT32_MAX})); }

/// Calls `visit` on the listed elements that `index` may denote.
template <typename Visit>
void for_each_at(const PersistentMap<Value>& listed, const Number& index, std::uint64_t& work,
                 const Visit& visit) {
  const Number keys = listable(index);
  if (keys.is_empty()) return;
  listed.for_each(
      [&](std::uint32_t key, const Value& value) {
        work += 2;
        if ((keys.modulus() == 1 && key >= Number::hole_count) || keys.contains(key)) visit(key, value);
      },
      keys.range().low->to_int64(), keys.range().high->to_int64());
}

}  // namespace

Table::Table(ir::Type type, const Value& each, const std::vector<Value>& leading)
    : type_(type), summary_(each), unlisted_(each) {
  for (const Value& value : leading) {
    summary_ = join(summary_, value);
    listed_.edit(constants_++) = value;
  }
}

Value Table::read(const Number& index, std::uint64_t& work) const {
  if (index.is_point()) {
    const bool is_key = index.value() >= 0 && index.value() <= UINT32_MAX;
    const Value* element = is_key ? listed_.find(index.value().to_int64()) : nullptr;
    return element != nullptr ? *element : unlisted_;
  }
  if (listed_.empty()) return unlisted_;
  if (constants_ > most_weak_updates && leq(Number(Interval{0, constants_ - 1}), index)) return summary_;
  const Interval& range = index.range();
  if (index.is_empty() || !range.is_finite() ||
      *range.high - *range.low > index.modulus() * most_joined_reads)
    return summary_;
  Value result = Value::nothing(type_);
  std::uint32_t count = 0;
  for_each_at(listed_, index, work, [&](std::uint32_t /*key*/, const Value& value) {
    if (!leq(value, result)) result = join(result, value);
    ++count;
  });
  const bool all_are_listed = (*range.high - *range.low) / index.modulus() < count;
  return all_are_listed ? result : join(result, unlisted_);
}

void Table::write(const Number& index, const Value& value, std::uint64_t& work) {
  if (!leq(value, summary_)) summary_ = join(summary_, value);
  if (index.is_point() && index.value() >= 0 && index.value() <= UINT32_MAX) {
    listed_.edit(index.value().to_int64()) = value;
    constants_ = 0;
    return;
  }
  constants_ = 0;
  unlisted_ = join(unlisted_, value);
  std::vector<std::uint32_t> hit;
  const std::uint64_t work_before = work;
  for_each_at(listed_, index, work, [&](std::uint32_t key, const Value& element) {
    if (!leq(value, element)) hit.push_back(key);
  });
  if (hit.size() > most_weak_updates || work - work_before > most_weak_visits) {
    *this = Table(type_, summary_);
    return;
  }
  for (const std::uint32_t key : hit) {
    Value& element = listed_.edit(key);
    element = join(element, value);
    if (element == summary_ && element == unlisted_) listed_.erase(key);
  }
}

bool leq(const Table& a, const Table& b) {
  const auto fits = [&](const Value* mine, const Value& theirs) {
    return leq(mine != nullptr ? *mine : a.unlisted_, theirs);
  };
  const auto is_covered = [&](const Value* theirs, const Value& mine) {
    return theirs != nullptr || leq(mine, b.unlisted_);
  };
  return leq(a.summary_, b.summary_) && leq(a.unlisted_, b.unlisted_) &&
         all_of_right(a.listed_, b.listed_, fits) &&
         (leq(a.summary_, b.unlisted_) || all_of_right(b.listed_, a.listed_, is_covered));
}

Table combine(const Table& a, const Table& b, const Table::Combine& operation) {
  Table result(a.type_, operation(a.summary_, b.summary_));
  result.unlisted_ = operation(a.unlisted_, b.unlisted_);
  result.listed_ = merge(a.listed_, b.listed_, PersistentMap<Value>::Lone::combine,
                         [&](std::uint32_t /*key*/, const Value* x, const Value* y) -> std::optional<Value> {
                           Value element =
                               operation(x != nullptr ? *x : a.unlisted_, y != nullptr ? *y : b.unlisted_);
                           if (element == result.unlisted_ && element == result.summary_) return std::nullopt;
                           return element;
                         });
  if (result.listed_ == a.listed_ && result.summary_ == a.summary_) result.constants_ = a.constants_;
  return result;
}

}  // namespace stratify::analysis
