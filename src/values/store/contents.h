#pragma once

#include <functional>

#include "values/domain/widening.h"
#include "values/store/runs.h"

namespace stratify::values {

/// What the bytes of an object may hold. Cells appear when they are written, and equal neighbours merge. The
/// runs are kept in chunks that copies share, so a join costs what differs.
class Contents {
 public:
  Contents() = default;
  explicit Contents(Runs runs);
  /// `bytes` bytes that each hold `byte`, and then none up to `far`.
  static Contents filled(const Value& byte, Offset bytes);

  /// What a cell of `bytes` bytes at any of the offsets may be.
  Value read(const Ints& offsets, Offset bytes, Machine& machine) const;
  /// The value of the cell that is exactly these bytes, if there is one.
  const Value* cell_at(Offset offset, Offset bytes) const;
  const Run& run_at(Offset offset) const;
  /// What the `bytes` bytes at any of the offsets may be, moved to offset zero.
  Runs image(const Ints& offsets, Offset bytes, Machine& machine) const;
  /// Appends the runs between two offsets, moved by `shift`.
  void slice(Runs& runs, Offset from, Offset to, Offset shift, Machine& machine) const;

  void write(Offset offset, Offset bytes, const Value& value, Machine& machine);
  /// The runs take the place of what was there.
  void replace(Runs runs, Machine& machine);
  /// The runs may or may not be written, in pieces that are made of whole cells. True if anything grew.
  bool overlay(Runs runs, Grain grain, Machine& machine, const Widening* widening = nullptr);
  /// Becomes the join. True if anything grew.
  bool absorb(const Contents& other, Machine& machine, const Widening* widening);
  /// Replaces each address for which `change` gives one. True if it did.
  bool transform(const std::function<std::optional<Value>(const Value&)>& change);

  /// Calls `visit(run)` on the runs that overlap a range, in order.
  template <typename Visit>
  void for_each_run(const Visit& visit, Offset from = 0, Offset to = far) const {
    for (std::size_t index = chunk_at(from); index < chunks_.size(); ++index) {
      const std::vector<Run>& runs = chunks_[index]->runs;
      for (std::size_t at = chunks_[index]->place_of(from); at < runs.size(); ++at) {
        if (runs[at].start >= to) return;
        visit(runs[at]);
      }
    }
  }
  /// Calls `visit(value)` on the values in a range, those of patterns included.
  void for_each_value(const std::function<void(const Value&)>& visit, Offset from = 0, Offset to = far) const;
  /// Calls `visit(own, theirs)` on overlapping runs that the two do not share, until it gives false.
  bool compare(const Contents& other, const std::function<bool(const Run&, const Run&)>& visit) const;

  /// True only if the contents are the same.
  friend bool operator==(const Contents& a, const Contents& b);

 private:
  struct Chunk : Counted<Chunk> {
    std::vector<Run> runs;
    /// The join of the runs, if `summary_width` is not zero. That is negative if their widths differ.
    mutable Value summary;
    mutable Offset summary_width = 0;

    Offset start() const { return runs.front().start; }
    Offset end() const { return runs.back().end; }
    std::size_t place_of(Offset offset) const;
    const Value* summary_for(Offset width) const;
  };

  std::size_t chunk_at(Offset offset) const;
  Chunk& edit_chunk(std::size_t index);
  void set_chunks(std::size_t first, std::size_t last, Runs& runs);
  Value read_run(const Run& run, const Ints& offsets, Offset bytes, Machine& machine) const;
  Value read_at(Offset offset, Offset bytes, Machine& machine) const;

  boost::container::small_vector<Shared<Chunk>, 1> chunks_;
};

/// The contents of one cell of a run, from offset zero.
struct Pattern {
  Contents contents;
  mutable std::uint32_t holders = 0;
};

}  // namespace stratify::values
