#pragma once

#include <deque>

#include "inference/machine.h"
#include "inference/value.h"

namespace stratify::inference {

/// The memory of one run. It notes in the run what is done with each region.
class Store {
 public:
  /// No run goes further into an object.
  static constexpr std::int64_t max_offset = 1 << 16;

  Store(const Inputs& inputs, const Sample& sample, TermSet numbers,
        const std::vector<std::uint8_t>& characters, Run& run);

  Datum pointer_to(std::size_t region) const;
  Datum value_of(std::size_t term) const;
  std::optional<std::size_t> region_of(const Datum& pointer) const;
  Datum allocate(Number bytes);
  /// Whether the object has these bytes. A region has any, unless it is a single struct.
  bool contains(const Datum& pointer, Number bytes) const;
  void note_access(const Datum& pointer, Number bytes);

  Datum load(const Datum& pointer, unsigned bytes, ir::Type type);
  void store(const Datum& pointer, unsigned bytes, ir::Type type, const Datum& value);
  void copy(const Datum& destination, const Datum& source, std::int64_t bytes);
  /// Notes the final state of each struct, and of the new one that `result` points to.
  void finish(const Datum& result);

 private:
  struct Byte {
    enum State : std::uint8_t { blank, input, written };

    std::uint8_t value = 0;
    State state = blank;
    std::int32_t object = Datum::null;  ///< Of the pointer that starts here.
    TermSet sources = 0;
  };
  struct Object {
    Number size;
    std::vector<Byte> bytes;
  };

  Byte& at(const Datum& pointer, std::int64_t index);
  Byte read(const Datum& pointer, std::int64_t index);
  void write(const Datum& pointer, std::int64_t index, const Byte& byte);
  std::uint8_t invent(std::size_t region, std::int64_t offset) const;
  void place_input(std::size_t region, std::uint64_t offset, std::uint64_t bytes, ir::Type type,
                   const Datum& value);

  const Inputs& inputs_;
  const Sample& sample_;
  const std::vector<std::uint8_t>& characters_;
  Run& run_;
  std::vector<std::optional<std::size_t>> lengths_;  ///< The term for the length of each region.
  std::deque<Object> objects_;                       ///< After that of null come the regions.
};

}  // namespace stratify::inference
