#pragma once

#include "analysis/budget.h"
#include "analysis/signals/circuit.h"
#include "analysis/signals/span.h"

namespace stratify::analysis::signals {

/// What is taken to hold while a question is answered.
struct Context {
  struct Literal {
    Signal comparison;
    bool truth;
    friend bool operator==(const Literal&, const Literal&) = default;
  };

  std::vector<Literal> literals;  ///< The nearest first.
  std::map<ForkId, std::size_t> taken;
  bool is_impossible = false;
};

/// What each signal may be, whenever it is computed.
class Ranges {
 public:
  enum class Status : std::uint8_t {
    open,      ///< Its range is a guess, or is not yet found.
    on_trial,  ///< The guesses of its cycle are taken to hold at all earlier times.
    settled,
  };
  struct Entry {
    Value values;
    Status status = Status::open;
    /// Whether its range says more than a linear form through it would, as that of a saturation does.
    bool is_opaque = false;
    std::uint32_t cycle = ir::none;  ///< Its strongly connected component.
  };

  Ranges(const Circuit& gates, Budget& work);

  Entry& operator[](Signal signal) { return entries_[signal]; }
  const Entry& operator[](Signal signal) const { return entries_[signal]; }
  bool is_reached(Signal guard) const { return !entries_[circuit.last_test(guard)].values.is_empty(); }
  /// The range, narrowed by the literals that compare this very signal.
  Value in(const Context& context, Signal signal) const { return narrowed(context, signal, 2); }

  Context at(Signal guard) const { return with_guard({}, guard); }
  Context with_guard(Context context, Signal guard) const;
  Context with_condition(Context context, Signal condition, bool truth) const;
  /// One context for each branch that the fork may have taken, with its index.
  std::vector<std::pair<std::size_t, Context>> branches(const Context& context, ForkId fork) const;
  /// The operand of a choice, if only one is possible; else `ir::none`.
  Signal chosen(const Context& context, Signal choice) const;

  const Circuit& circuit;
  Budget& budget;

 private:
  /// Follows chains of comparisons, as in `low <= v && v <= high`, of up to `depth` more.
  Value narrowed(const Context& context, Signal signal, unsigned depth) const;
  /// Whether the ranges of its sides imply the literal, so that it would only lengthen each context.
  bool is_idle(Signal comparison, bool truth) const;
  void collect(Signal condition, bool truth, std::vector<Context::Literal>& literals) const;
  Context with_literals(Context context, std::vector<Context::Literal> literals) const;
  Signal unwidened(Signal signal) const;

  std::vector<Entry> entries_;
  std::vector<bool> is_compared_;
};

}  // namespace stratify::analysis::signals
