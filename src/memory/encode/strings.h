#pragma once

#include <vector>

#include "memory/encode/encoding.h"
#include "memory/encode/places.h"

namespace stratify::memory {

/// Where strings end. An object that is read as a string has two ghost positions of zero bytes, each -1 when
/// none is known: the one written last, which bounds the length well, and the furthest, which survives writes
/// before it. Outside strings, and the older instances of a heap site, have one flag instead: that the last
/// byte of each is zero.
class Strings {
 public:
  explicit Strings(const Encoding& encoding);

  /// At the start of the program.
  void initialize(Label label) const;
  void forget(Label label) const;
  /// The newest instance of a split site joins the older ones.
  void retire(Label newest) const;

  /// `byte` is the value of each byte written, if that is known.
  void write(const Place& place, const Expr& bytes, const std::optional<Expr>& byte) const;
  void copy(const Place& place, const Value& source, const Expr& bytes) const;

  /// Holds if the byte at `pointer` is known to be zero.
  Expr is_terminator(const Value& pointer) const;

  struct Length {
    Expr is_terminated;  ///< Holds if a zero byte is known to lie at or after the pointer.
    Expr low;            ///< If so, the length is at least this,
    Expr high;           ///< and the byte this far on is zero.
  };
  Length measure(const Value& pointer) const;
  /// Records a zero byte that a measurement has found, if the condition holds.
  void learn(const Value& pointer, const Expr& length, const Expr& condition) const;

 private:
  struct Ghosts {
    VarId latest = none;
    VarId furthest = none;
    VarId all_end_in_zero = none;
  };

  Length measure(const Place& place) const;
  Length measure_frozen(const Place& place) const;
  void update(const Place& place, const Expr& bytes, const Expr& has_zero, const Expr& first,
              const Expr& last) const;

  const Encoding& in_;
  std::vector<Ghosts> ghosts_;
};

}  // namespace stratify::memory
