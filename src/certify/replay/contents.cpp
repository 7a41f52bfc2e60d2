#include "certify/replay/contents.h"

#include <algorithm>

namespace stratify::certify::replay {
namespace {

constexpr ir::Type byte_type = ir::Type::integer(8, false);

bool leads_to(const Value& value, InstanceId target) {
  return value.is_address() && contains(*value.targets, target);
}

}  // namespace

bool absorb(Value& value, const Value& other, const Merging& merging) {
  if (is_within(other, value)) return false;
  value = merging.widens ? widen(value, join(value, other), merging.stops) : join(value, other);
  return true;
}

Value join_cells(const Value& a, const Value& b, unsigned bytes) {
  if (a.is_real() == b.is_real()) return join(a, b);
  if (b.is_real()) return join_cells(b, a, bytes);
  Value real = real_with_bits(bits_of(b, bytes), ir::Type::floating(8 * bytes));
  real.may_be_unset = b.may_be_unset;
  return join(a, real);
}

Value Contents::byte_of(const Value& cell, unsigned bytes, unsigned part) const {
  const Interval bits = bits_of(cell, bytes).integers();
  const unsigned shift = shift_of(part, bytes);
  Value byte = wrapped(Value::of(Interval{*bits.low >> shift, *bits.high >> shift}), byte_type);
  byte.may_be_unset = cell.may_be_unset;
  return byte;
}

const Contents::Page& Contents::page(std::uint64_t number) const {
  static const Page empty;
  return number < pages_.size() && pages_[number] ? *pages_[number] : empty;
}

Contents::Page& Contents::writable(std::uint64_t number) {
  if (number >= pages_.size()) pages_.resize(number + 1);
  if (pages_[number].use_count() != 1) pages_[number] = std::make_shared<Page>(page(number));
  return *pages_[number];
}

const Contents::Cell* Contents::cell_over(std::uint64_t offset) const {
  const Page& cells = page(offset / page_size);
  const auto found = std::ranges::partition_point(
      cells, [&](const Cell& cell) { return cell.offset + cell.bytes <= offset; });
  return found != cells.end() && found->offset <= offset ? &*found : nullptr;
}

unsigned Contents::width_at(std::uint64_t offset) const {
  const Cell* cell = cell_over(offset);
  return cell != nullptr && cell->offset == offset ? cell->bytes : 1;
}

Value Contents::read(std::uint64_t offset, unsigned bytes) const {
  if (const Cell* cell = cell_over(offset); cell != nullptr && cell->offset == offset && cell->bytes == bytes)
    return cell->value;
  const bool is_bare = offset % page_size + bytes <= page_size && page(offset / page_size).empty();
  if (is_bare && (rest_.is_zero() || (rest_.integers().is_all() && rest_.step == 1))) return rest_;
  Interval number = Interval::point(0);
  bool may_be_unset = false;
  for (unsigned part = 0; part < bytes; ++part) {
    const Cell* cell = cell_over(offset + part);
    const Value byte = cell != nullptr ? byte_of(cell->value, cell->bytes, offset + part - cell->offset)
                                       : byte_of(rest_, 1, 0);
    number.add_multiple(byte.integers(), Integer::power_of_two(shift_of(part, bytes)));
    may_be_unset = may_be_unset || byte.may_be_unset;
  }
  return {.range = Range::of(std::move(number)), .may_be_unset = may_be_unset};
}

void Contents::write(std::uint64_t offset, unsigned bytes, Value value) {
  const std::uint64_t end = offset + bytes;
  if (offset / page_size != (end - 1) / page_size) {
    for (unsigned part = 0; part < bytes; ++part) write(offset + part, 1, byte_of(value, bytes, part));
    return;
  }
  may_hold_address_ = may_hold_address_ || value.is_address();
  Page& cells = writable(offset / page_size);
  const auto first = std::ranges::partition_point(
      cells, [&](const Cell& cell) { return cell.offset + cell.bytes <= offset; });
  if (first != cells.end() && first->offset == offset && first->bytes == bytes) {
    first->value = std::move(value);
    return;
  }
  const auto last = std::find_if(first, cells.end(), [&](const Cell& cell) { return cell.offset >= end; });
  Page replacement;
  const auto keep = [&](const Cell& cell, std::uint32_t from, std::uint32_t to) {
    for (std::uint32_t at = from; at < to; ++at)
      replacement.push_back({at, 1, byte_of(cell.value, cell.bytes, at - cell.offset)});
  };
  if (first != last) keep(*first, first->offset, offset);
  replacement.push_back({static_cast<std::uint32_t>(offset), bytes, std::move(value)});
  if (first != last) keep(last[-1], end, last[-1].offset + last[-1].bytes);
  cells.insert(cells.erase(first, last), replacement.begin(), replacement.end());
}

bool Contents::may_be_unset(std::uint64_t& work) const {
  for (std::uint64_t number = 0; number < pages_.size() && !rest_.may_be_unset; ++number) {
    work += 1 + page(number).size() / 8;
    if (std::ranges::any_of(page(number), [](const Cell& cell) { return cell.value.may_be_unset; }))
      return true;
  }
  return rest_.may_be_unset;
}

bool Contents::points_to(InstanceId target, std::uint64_t& work) const {
  for (std::uint64_t number = 0; number < pages_.size() && may_hold_address_; ++number) {
    work += 1 + page(number).size() / 8;
    if (std::ranges::any_of(page(number), [&](const Cell& cell) { return leads_to(cell.value, target); }))
      return true;
  }
  return false;
}

void Contents::drop_addresses(InstanceId target, std::uint64_t& work) {
  for (std::uint64_t number = 0; number < pages_.size(); ++number, ++work) {
    for (std::size_t at = 0; at < page(number).size(); ++at) {
      if (!leads_to(page(number)[at].value, target)) continue;
      Value& value = writable(number)[at].value;
      value = {.may_be_unset = value.may_be_unset};
    }
  }
}

bool Contents::absorb_page(std::uint64_t number, const Contents& other, const Merging& merging,
                           std::uint64_t& work) {
  bool has_grown = false;
  const std::uint64_t end = (number + 1) * page_size;
  for (std::uint64_t offset = number * page_size, bytes = 1; offset < end; offset += bytes) {
    const Cell* own = cell_over(offset);
    if (own == nullptr && other.cell_over(offset) == nullptr) {
      bytes = 1;
      continue;
    }
    ++work;
    bytes = std::max(width_at(offset), other.width_at(offset));
    const Value mine = read(offset, bytes);
    Value joined = join_cells(mine, other.read(offset, bytes), bytes);
    // What is put together from bytes says less than they do, unless it is one number.
    const bool is_faithful =
        mine.is_point() || (own != nullptr ? own->offset == offset && own->bytes == bytes : bytes == 1);
    if (is_faithful && is_within(joined, mine)) continue;
    write(offset, bytes, merging.widens ? widen(mine, std::move(joined), merging.stops) : std::move(joined));
    has_grown = true;
  }
  return has_grown;
}

bool Contents::absorb(const Contents& other, const Merging& merging, std::uint64_t& work) {
  bool has_grown = false;
  for (std::uint64_t number = 0; number < std::max(pages_.size(), other.pages_.size()); ++number) {
    if (&page(number) != &other.page(number)) has_grown |= absorb_page(number, other, merging, work);
  }
  work += 1 + pages_.size() / 8;
  return replay::absorb(rest_, other.rest_, merging) || has_grown;
}

}  // namespace stratify::certify::replay
