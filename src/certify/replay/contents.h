#pragma once

#include "certify/replay/value.h"

namespace stratify::certify::replay {

/// How a state takes in another.
struct Merging {
  bool widens = false;
  std::span<const Integer> stops;
};

/// Makes `value` cover `other`, and tells whether it had to grow.
bool absorb(Value& value, const Value& other, const Merging& merging);

/// The bytes of an object, as the cells that were written. An integer in a cell counts modulo the cell's
/// size. Copies share their pages until they are written.
class Contents {
 public:
  /// No cell lies past this offset.
  static constexpr std::uint64_t extent = std::uint64_t{1} << 24;

  Contents(Value each_byte, bool is_big_endian)
      : rest_(std::move(each_byte)), is_big_endian_(is_big_endian) {}

  /// The cell, if one was written just there. Otherwise an integer that is put together from the bytes.
  Value read(std::uint64_t offset, unsigned bytes) const;
  void write(std::uint64_t offset, unsigned bytes, Value value);
  /// The size of the cell that starts there, or 1.
  unsigned width_at(std::uint64_t offset) const;

  /// A measure of the work of a copy.
  std::size_t pages() const { return pages_.size(); }
  // These add the number of cells that they visit to `work`.
  bool may_be_unset(std::uint64_t& work) const;
  bool points_to(InstanceId target, std::uint64_t& work) const;
  /// Each address that may lead to `target` becomes any number.
  void drop_addresses(InstanceId target, std::uint64_t& work);
  /// Grows to cover `other`, and tells whether it had to.
  bool absorb(const Contents& other, const Merging& merging, std::uint64_t& work);

 private:
  static constexpr std::uint64_t page_size = 64;

  struct Cell {
    std::uint32_t offset;
    std::uint32_t bytes;
    Value value;
  };
  /// Sorted and disjoint. No cell crosses the end of its page.
  using Page = std::vector<Cell>;

  /// `part` counts from the lowest address.
  unsigned shift_of(unsigned part, unsigned bytes) const {
    return 8 * (is_big_endian_ ? bytes - 1 - part : part);
  }
  Value byte_of(const Value& cell, unsigned bytes, unsigned part) const;
  const Page& page(std::uint64_t number) const;
  Page& writable(std::uint64_t number);
  const Cell* cell_over(std::uint64_t offset) const;
  bool absorb_page(std::uint64_t number, const Contents& other, const Merging& merging, std::uint64_t& work);

  std::vector<std::shared_ptr<Page>> pages_;
  Value rest_;  ///< Each byte outside the cells.
  bool is_big_endian_;
  bool may_hold_address_ = false;
};

/// Covers what two cells of one size hold, even if one is a float and the other is not.
Value join_cells(const Value& a, const Value& b, unsigned bytes);

}  // namespace stratify::certify::replay
