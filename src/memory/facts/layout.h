#pragma once

#include <vector>

#include "memory/facts/lifetimes.h"

namespace stratify::memory {

/// A way in which the program reads an object: values of one type at some offsets. The views of an object may
/// overlap, since a write updates each one that it touches.
struct View {
  Span span;
  Type type;

  /// Whether a value of the other type and size can be kept here without loss.
  bool suits(Type other, std::int64_t bytes) const {
    return bytes == span.bytes && (type.is_integer() ? other.is_integer() : other == type);
  }
};

struct ObjectLayout {
  std::vector<View> views;  ///< Single places come before arrays.
  bool tracks_terminator = false;
};

/// Chooses what to track of each object, by label. Of the rest nothing is known but where pointers may point.
std::vector<ObjectLayout> choose_layouts(const Program& program, const PointsTo& points_to,
                                         const Lifetimes& lifetimes);

}  // namespace stratify::memory
