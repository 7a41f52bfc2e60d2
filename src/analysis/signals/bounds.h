#pragma once

#include "analysis/signals/systems.h"

namespace stratify::analysis::signals {

/// Answers questions about signals from the ranges of earlier ones. It combines linear forms, the tests that
/// guard a place, filters, and a few cases. An `allowance` is the number of cases that may still be told
/// apart.
class Bounds {
 public:
  static constexpr unsigned full_allowance = 96;

  Bounds(const Ranges& ranges, Systems& systems) : ranges_(ranges), systems_(systems) {}

  /// The range of a gate from its operands, without its own. Not for a delay.
  Value derive(Signal signal, const Context& context, unsigned allowance = full_allowance);
  /// That, within its own range.
  Value tight(Signal signal, const Context& context, unsigned allowance = full_allowance);
  /// The range from those of the operands, each taken alone. For an operation.
  Value plain(Signal signal, const Context& context) const;
  bool may_hold(Signal condition, bool truth, const Context& context);
  Span bound(Form form, const Context& context, unsigned allowance = full_allowance);

  /// For a delay that is the sum of a window: the window, and what is left of the sum without one element.
  std::map<Signal, std::pair<const Window*, Span>> running_sums;
  /// For a delay that is the sum of a line of others: a form over them all that is zero.
  std::map<Signal, Form> balances;
  /// While set, settled variables count by their ranges alone, so a round of a stratum costs what the stratum
  /// holds.
  bool keeps_to_stratum = false;

  /// How often a product was bounded at the ends of one factor.
  std::size_t interpolations() const { return interpolations_; }

 private:
  /// A signal as `slope * base + offset`.
  struct Line {
    Signal base;
    double slope;
    Span offset;
  };

  Value derive_choice(const Gate& gate, const Context& context, unsigned allowance);
  Value derive_nonlinear(Signal signal, const Context& context, unsigned allowance);
  Span quotient(const Gate& gate, const Span& divisor, const Context& context, unsigned allowance);
  /// Forms that the literals make zero or more.
  std::vector<Form> gaps(const Context& context) const;
  /// Appends what is known of each running sum in the form.
  void add_window_gaps(const Form& form, std::vector<Form>& gaps) const;
  bool may_share_sources(const Form& form, const std::vector<Form>& gaps, const Context& context) const;
  bool bears_on(Signal signal, const Form& form, Signal except) const;
  Line line_of(Signal signal, const Linearizer& linearizer) const;
  std::optional<Span> interpolate(const Form& form, Signal after, const Context& context, unsigned allowance);
  /// `ir::none` if no choice is likely to repay its cases.
  Signal choice_to_split(const Form& form, const std::vector<Form>& gaps, const Context& context,
                         unsigned allowance) const;

  const Ranges& ranges_;
  Systems& systems_;
  std::size_t interpolations_ = 0;
};

}  // namespace stratify::analysis::signals
