#include "certify/range_store.h"

#include <algorithm>

namespace stratify::certify {
namespace {

/// A write to more indices than this weakens the whole table.
constexpr int max_write_span = 1 << 16;

/// Makes `range` cover `other`, and tells whether it had to grow.
bool grow(Range& range, const Range& other, bool widens) {
  if (is_within(other, range)) return false;
  Range wider = hull(range, other);
  if (widens && !range.integers.is_empty()) wider.integers = widen(range.integers, wider.integers);
  if (widens && range.has_reals()) {
    if (wider.low < range.low) wider.low = -infinity;
    if (wider.high > range.high) wider.high = infinity;
  }
  range = std::move(wider);
  return true;
}

bool is_small(const Interval& indices) {
  return indices.is_finite() && indices.low->fits_int64() && (*indices.high + 1).fits_int64() &&
         *indices.high - *indices.low < max_write_span;
}

}  // namespace

const Range& RangeArray::at(std::int64_t index) const {
  const auto found = pages_.find(index >> page_bits);
  return found == pages_.end() ? rest_ : (*found->second)[index & (page_size - 1)];
}

RangeArray::Page& RangeArray::writable(std::int64_t number) {
  std::shared_ptr<Page>& page = pages_[number];
  if (!page) {
    page = std::make_shared<Page>();
    page->fill(rest_);
  } else if (page.use_count() > 1) {
    page = std::make_shared<Page>(*page);
  }
  return *page;
}

void RangeArray::set(std::int64_t index, Range range) {
  if (at(index) != range) writable(index >> page_bits)[index & (page_size - 1)] = std::move(range);
}

Range RangeArray::hull_of(const Interval& indices, std::uint64_t& work) const {
  Range result;
  if (is_small(indices)) {
    for (std::int64_t index = indices.low->to_int64(); index <= indices.high->to_int64(); ++index, ++work) {
      grow(result, at(index), false);
    }
    return result;
  }
  result = rest_;
  for (const auto& [number, page] : pages_) {
    for (const Range& range : *page) grow(result, range, false);
    work += page_size;
  }
  return result;
}

void RangeArray::include(const Interval& indices, const Range& range, std::uint64_t& work) {
  if (!is_small(indices)) {
    absorb(RangeArray(range), false, work);
    return;
  }
  for (std::int64_t index = indices.low->to_int64(); index <= indices.high->to_int64(); ++index, ++work) {
    if (!is_within(range, at(index))) set(index, hull(at(index), range));
  }
}

bool RangeArray::absorb(const RangeArray& other, bool widen, std::uint64_t& work) {
  for (const auto& [number, page] : other.pages_) {
    if (!pages_.contains(number)) writable(number);
  }
  bool has_grown = false;
  for (auto& [number, page] : pages_) {
    ++work;
    const auto theirs = other.pages_.find(number);
    if (theirs != other.pages_.end() && theirs->second == page) continue;
    for (std::int64_t slot = 0; slot < page_size; ++slot) {
      const Range& range = theirs == other.pages_.end() ? other.rest_ : (*theirs->second)[slot];
      if (!is_within(range, (*page)[slot])) has_grown = grow(writable(number)[slot], range, widen);
    }
    work += page_size / 4;
  }
  return grow(rest_, other.rest_, widen) || has_grown;
}

RangeStore::RangeStore(const ir::NumericProgram& program, std::uint64_t& work)
    : program_(&program), work_(&work) {
  for (VarId variable = 0; variable < program.variables.size(); ++variable) forget(variable);
}

Range RangeStore::range(VarId variable) {
  const Range& stored = scalars_.at(variable);
  // Only widening takes a range past its type.
  if (stored.integers.is_finite()) return stored;
  return intersection(stored, Range::of(program_->variables[variable].type));
}

Range RangeStore::elements(VarId table, const Interval& indices) {
  const ir::Variable& declared = program_->variables[table];
  const Interval used = declared.length == 0 ? indices : meet(indices, {0, declared.length - 1});
  if (used.is_empty()) return Range::of(declared.type);
  const Range found = tables_.at(table)->hull_of(used, *work_);
  return found.integers.is_finite() ? found : intersection(found, Range::of(declared.type));
}

RangeArray& RangeStore::writable(VarId table) {
  std::shared_ptr<RangeArray>& contents = tables_.at(table);
  if (contents.use_count() > 1) contents = std::make_shared<RangeArray>(*contents);
  return *contents;
}

void RangeStore::write(VarId table, const Interval& indices, const Range& value) {
  if (indices.is_point() && indices.low->fits_int64()) {
    writable(table).set(indices.low->to_int64(), value);
  } else {
    writable(table).include(indices, value, *work_);
  }
}

void RangeStore::reset(VarId table, RangeArray contents, bool is_weak) {
  if (is_weak) contents.absorb(*tables_.at(table), false, *work_);
  tables_[table] = std::make_shared<RangeArray>(std::move(contents));
}

void RangeStore::forget(VarId variable) {
  ++*work_;
  const ir::Variable& declared = program_->variables[variable];
  if (declared.is_table) {
    reset(variable, RangeArray(Range::of(declared.type)), false);
  } else {
    scalars_.set(variable, Range::of(declared.type));
  }
}

void RangeStore::copy(VarId variable, const RangeStore& from) {
  if (program_->variables[variable].is_table) {
    tables_[variable] = from.tables_.at(variable);
  } else {
    scalars_.set(variable, from.scalars_.at(variable));
  }
}

bool RangeStore::absorb(const RangeStore& other, bool widen) {
  bool has_grown = scalars_.absorb(other.scalars_, widen, *work_);
  for (const auto& [table, contents] : other.tables_) {
    if (contents != tables_.at(table))
      has_grown = writable(table).absorb(*contents, widen, *work_) || has_grown;
  }
  return has_grown;
}

}  // namespace stratify::certify
