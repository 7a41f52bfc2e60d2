#pragma once

#include <functional>
#include <vector>

#include "certify/range.h"
#include "ir/graph.h"

/// A program in single assignment form. A *term* is an expression whose variables are nodes: a constant, one
/// node, or a condition on terms. It stands for the latest value of each.
namespace stratify::certify::signals {

using NodeId = VarId;

/// Only a state refers to a node that comes after it.
struct Node {
  enum class Kind : std::uint8_t {
    input,      ///< Any value within the limit.
    operation,  ///< (one operator on terms)
    element,    ///< (the summary of a table): what a read gives.
    choice,     ///< (a term for each arm of the fork `group`)
    state,      ///< (first, next): a value at the head of the loop `group`.
    place,      ///< (a condition): a point that is reached from the one in `place` if that holds.
  };

  Kind kind;
  ir::Type type;
  NodeId place;  ///< Where it is evaluated.
  std::vector<ir::Expr> terms;
  Range limit;
  std::uint32_t group = ir::none;
  bool is_stored = false;   ///< In a variable or an element.
  bool is_partial = false;  ///< It only feeds a sum, so its own range matters little.
};

/// The summary of a table is its element at one index that is fixed but arbitrary, so what holds of the
/// summary holds of all elements.
struct Dataflow {
  static constexpr NodeId entry = 0;  ///< The place where the program starts.

  /// An integer table at the head of a loop: the states of its summary and of the sum of its elements.
  struct Window {
    NodeId summary;
    NodeId total;
    std::uint64_t length;
  };
  struct Test {
    ir::CheckId check;
    NodeId place;
    ir::Expr condition;
  };

  std::vector<Node> nodes;
  std::vector<std::vector<NodeId>> forks;  ///< The places that meet at each.
  std::vector<NodeId> loop_ends;           ///< The place where a turn ends, or `ir::none` if none does.
  std::vector<Window> windows;
  std::vector<Test> tests;

  ir::Expr term(NodeId id) const { return ir::Expr::variable(id, nodes[id].type); }
};

/// Thrown to abandon an attempt, which then confirms nothing.
struct GivenUp {};

/// Counts steps, so that the answers do not depend on the machine.
class Work {
 public:
  Work(std::uint64_t budget, const std::function<bool()>& must_stop) : left_(budget), must_stop_(must_stop) {}

  void spend(std::uint64_t steps) {
    constexpr unsigned look_bits = 14;
    if (steps > left_ || ((left_ - steps) >> look_bits != left_ >> look_bits && must_stop_()))
      throw GivenUp{};
    left_ -= steps;
  }

 private:
  std::uint64_t left_;
  const std::function<bool()>& must_stop_;
};

}  // namespace stratify::certify::signals
