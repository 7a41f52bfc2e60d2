#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "analysis/box/value.h"
#include "ir/graph.h"

/// A program as a data-flow graph, in which one turn of a loop is one step of a clock.
namespace stratify::analysis::signals {

/// Names a gate, and the value that it has in the current turn of each loop around it.
using Signal = std::uint32_t;
using ForkId = std::uint32_t;

/// Only a delay has an operand that comes after it.
struct Gate {
  enum class Kind : std::uint8_t {
    input,      ///< Any value within the limit.
    operation,  ///< `op` on the operands.
    guard,      ///< A place: 1 where it is reached. An operand is a condition that is true there.
    choice,     ///< The operand for the branch that the fork `group` took.
    sample,     ///< Some value that one of the operands may have; also stands for all elements of a table.
    delay,      ///< (first, next, the guard at the end of the turn): at the head of a loop.
  };

  Kind kind;
  ir::Type type;
  Signal guard;  ///< Where it is computed. For a guard, the one that dominates it.
  std::vector<Signal> operands;
  Value limit;  ///< What the intervals know of it.
  ir::Op op = ir::Op::constant;
  /// The fork of a choice. For a delay, its clock: those of one clock start together and step together.
  std::uint32_t group = ir::none;
  bool is_stored = false;  ///< In a variable, so that a tight range may serve several uses.

  bool is_constant() const { return kind == Kind::input && limit.is_number() && limit.number().is_point(); }
  bool is_condition() const {
    return kind == Kind::operation && op >= ir::Op::less && op <= ir::Op::logical_or;
  }
};

/// An integer table at the head of a loop that writes it. All of these are delays.
struct Window {
  Signal total;  ///< The sum of the elements.
  Signal summary;
  std::vector<Signal> elements;  ///< Empty unless each has one.
  std::uint64_t length;
};

/// Gated single assignment form (Ottenstein et al.), with equal operations shared and integers folded.
class Circuit {
 public:
  static constexpr Signal start = 0;  ///< The guard that dominates all.

  Circuit();

  const Gate& operator[](Signal signal) const { return gates_[signal]; }
  Gate& edit(Signal signal) { return gates_[signal]; }
  std::size_t size() const { return gates_.size(); }
  /// The guards of a fork's branches. One of them holds wherever a choice on the fork is computed.
  const std::vector<Signal>& branches(ForkId fork) const { return forks_[fork]; }
  /// The gates to settle before this one. A gate that is not yet settled has its limit, so any order is
  /// sound.
  std::vector<Signal> sources(Signal signal) const;
  /// The nearest guard with a condition from this one up, or `start`.
  Signal last_test(Signal guard) const { return places_.at(guard).last_test; }
  bool dominates(Signal outer, Signal inner) const;
  Signal common_guard(Signal a, Signal b) const;

  Signal add(Gate gate);
  Signal constant(const Integer& value);
  Signal constant(double value, ir::Type type);
  Signal input(ir::Type type, Value limit, Signal guard);
  Signal sample(ir::Type type, std::vector<Signal> operands, Signal guard);
  Signal operation(ir::Op op, ir::Type type, std::vector<Signal> operands, Signal guard);
  /// The condition that the value is not zero.
  Signal truth(Signal value, Signal guard);
  /// A new place below `parent`, where the condition holds if there is one.
  Signal guard(Signal parent, Signal condition = ir::none, bool is_assertion = false);
  ForkId fork(std::vector<Signal> branches);
  Signal choice(ForkId fork, ir::Type type, std::vector<Signal> operands, Signal guard);
  /// Whether the signal is a choice among integer constants.
  bool is_enumerated(Signal signal) const;
  /// The same for constants of any type.
  bool is_among_constants(Signal signal) const;

  std::vector<Window> windows;

 private:
  struct Place {
    std::uint32_t depth;
    Signal jump;  ///< An ancestor, as in Myers's random-access stacks.
    Signal last_test;
    Signal last_branch;  ///< The same, among the tests at which paths part.
  };

  std::optional<Signal> simplified(ir::Op op, ir::Type type, const std::vector<Signal>& operands,
                                   Signal guard);

  std::vector<Gate> gates_;
  std::map<Signal, Place> places_;
  std::vector<std::vector<Signal>> forks_;
  std::map<Integer, Signal> integers_;
  std::map<std::pair<double, unsigned>, Signal> reals_;
  std::map<std::tuple<ir::Op, ir::Type::Kind, bool, unsigned, std::vector<Signal>>, Signal> operations_;
};

/// An operator other than a logical one, on sets of values. A unary one ignores `b`. A product of floats
/// includes its exact value, which a compiler may hand on to a sum.
Value operate(ir::Op op, ir::Type type, const Value& a, const Value& b);

}  // namespace stratify::analysis::signals
