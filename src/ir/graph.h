#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ir/expr.h"

namespace stratify::ir {

using BlockId = std::uint32_t;
using CheckId = std::uint32_t;
using LoopId = std::uint32_t;

/// Stands for a missing id of any kind.
inline constexpr std::uint32_t none = UINT32_MAX;

/// Control goes on at any one of the successors; each arm of a branch starts by assuming its condition.
/// An execution ends in a block without successors, and returns only if that block is the exit.
template <typename Statement>
struct Block {
  std::vector<Statement> statements;
  std::vector<BlockId> successors;
};

/// A control-flow graph. No edge leads to the entry or leaves the exit. Blocks may be unreachable.
template <typename Statement>
struct Graph {
  static constexpr BlockId entry = 0;
  static constexpr BlockId exit = 1;

  std::vector<Block<Statement>> blocks = std::vector<Block<Statement>>(2);

  BlockId add_block() {
    blocks.emplace_back();
    return static_cast<BlockId>(blocks.size() - 1);
  }
};

// The statements that source programs and numeric programs share.

/// The value must fit the target's type in every execution; whoever builds the program converts or checks
/// first.
struct Assign {
  VarId target;
  Expr value;
};

/// Stops the executions in which the condition is false.
struct Assume {
  Expr condition;
};

/// A value to show in an alarm, under the text that the user wrote for it.
struct Shown {
  std::string text;
  Expr value;
};

/// Fails in the executions in which the condition is false. Several statements may share an id.
struct Check {
  CheckId id;
  Expr condition;
  /// Whether the executions that fail stop here.
  bool stops = true;
  std::vector<Shown> shown;
  /// In a numeric program, the chain of calls that led here: an index into `NumericProgram::contexts`.
  std::uint32_t context = none;
  /// In a numeric program: it is already known not to fail here, and stands only for what it says.
  bool is_settled = false;
};

}  // namespace stratify::ir
