#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>

#include "certify/narrowing.h"

namespace stratify::certify {

/// A range for every integer. Copies share their pages until they are written.
class RangeArray {
 public:
  explicit RangeArray(Range all = {}) : rest_(std::move(all)) {}

  const Range& at(std::int64_t index) const;
  void set(std::int64_t index, Range range);
  /// These two add the number of entries that they visit to `work`.
  Range hull_of(const Interval& indices, std::uint64_t& work) const;
  void include(const Interval& indices, const Range& range, std::uint64_t& work);

  /// Grows to cover `other`, and tells whether it had to. Widening drops each bound that moves.
  bool absorb(const RangeArray& other, bool widen, std::uint64_t& work);

 private:
  static constexpr int page_bits = 4;
  static constexpr std::int64_t page_size = 1 << page_bits;
  using Page = std::array<Range, page_size>;

  Page& writable(std::int64_t number);

  std::map<std::int64_t, std::shared_ptr<Page>> pages_;
  Range rest_;  ///< Outside the pages.
};

/// The ranges of all variables and table elements of a program.
class RangeStore final : public Ranges {
 public:
  /// Everything starts with any value. Counts its work in `work`.
  RangeStore(const ir::NumericProgram& program, std::uint64_t& work);

  Range range(VarId variable) override;
  Range elements(VarId table, const Interval& indices) override;
  void narrow(VarId variable, const Range& narrower) override { scalars_.set(variable, narrower); }

  void write(VarId table, const Interval& indices, const Range& value);
  void reset(VarId table, RangeArray contents, bool is_weak);
  void forget(VarId variable);
  void copy(VarId variable, const RangeStore& from);
  bool absorb(const RangeStore& other, bool widen);

 private:
  RangeArray& writable(VarId table);

  const ir::NumericProgram* program_;
  std::uint64_t* work_;
  RangeArray scalars_;
  std::map<VarId, std::shared_ptr<RangeArray>> tables_;
};

}  // namespace stratify::certify
