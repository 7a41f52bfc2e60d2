#pragma once

#include <functional>

#include "analysis/signals/ranges.h"

namespace stratify::analysis::signals {

/// A real number as a sum of multiples of signals and of their rounding errors, plus some member of `rest`.
struct Form {
  /// A signal's value, or what its gate adds to the exact result.
  struct Atom {
    Signal signal;
    bool is_value = true;
    friend auto operator<=>(const Atom&, const Atom&) = default;
  };
  struct Term {
    double factor;
    Span values;
  };

  std::map<Atom, Term, std::greater<>> terms;
  Span rest;

  void add(const Atom& atom, double factor, const Span& values);
  void add(const Form& other, double factor);
  /// The values, with each atom taken alone.
  Span values() const;
};

/// Linear forms with sound rounding errors, after Miné, "Relational abstract domains for the detection of
/// floating-point run-time errors". An error may also be zero, so a fused operation is covered.
class Linearizer {
 public:
  using Stop = std::function<bool(Signal)>;

  Linearizer(const Ranges& ranges, const Context& context) : ranges_(ranges), context_(context) {}

  /// Adds a multiple of a signal, which is a real number.
  void add(Form& form, Signal signal, double factor) const;
  Form of(Signal signal) const;
  Form difference(Signal a, Signal b) const;
  /// The result of a linear gate before it rounds, over its operands. Never reads the gate's own range.
  std::optional<Form> exact(Signal signal) const;
  /// What the gate may add to its exact result, given its own range.
  Span error(Signal signal) const;
  /// Replaces signals by their operands while they are linear, up to those at which it must `stop`.
  void expand(Form& form, const Stop& stop = nullptr) const;

 private:
  /// The range of a settled signal that is constant, give or take its last bits.
  std::optional<Span> coefficient(Signal signal) const;
  std::optional<Form> scaled(Signal signal, const Span& factor) const;
  std::optional<Form> converted(const Gate& gate) const;
  bool is_zero(Signal signal) const;

  const Ranges& ranges_;
  const Context& context_;
};

}  // namespace stratify::analysis::signals
