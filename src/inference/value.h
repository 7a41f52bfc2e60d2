#pragma once

#include "inference/inputs.h"

namespace stratify::inference {

/// A concrete value, and the terms that it was computed from.
struct Datum {
  static constexpr std::int32_t null = 0;
  /// Stands for every pointer that the run cannot follow. Those below it are functions.
  static constexpr std::int32_t wild = -1;

  Number number = 0;  ///< For a pointer, its offset.
  double real = 0;
  std::int32_t object = null;
  TermSet sources = 0;
};

Number to_number(const Integer& value);
Number wrapped(Number value, ir::Type type);
Datum converted(Datum value, ir::Type from, ir::Type to);
/// An arithmetic operator or a comparison, on operands of type `type`.
Datum computed(ir::Op op, const Datum& a, const Datum& b, ir::Type type);

/// How a number lies in memory.
std::uint64_t to_bits(const Datum& value, ir::Type type);
Datum from_bits(std::uint64_t bits, ir::Type type);

}  // namespace stratify::inference
