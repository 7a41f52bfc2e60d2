#pragma once

#include <deque>

#include "ir/source_program.h"
#include "values/domain/value.h"
#include "values/origins.h"

/// A function of the source IR, laid out to be run many times.
namespace stratify::values {

/// A place in a frame. Variables that are never live together share one.
using Slot = std::uint32_t;

/// Added to the size of a cell that is read as `volatile`.
inline constexpr std::uint32_t volatile_cell = 1U << 31;

/// A node of an expression. `Op::read` stands for the cell at its operand.
struct Node {
  ir::Op op = ir::Op::constant;
  ir::Type type;
  /// The node is `logical_and`, and tests that its one operand lies in `range`.
  bool is_range_test = false;
  /// An integer that is as wide as a pointer, or is computed from one.
  bool may_be_address = false;
  std::uint32_t id = 0;  ///< A slot, an object, a function, or the size of a cell.
  std::array<const Node*, 3> operands{};
  Ints range;  ///< A constant, a scale, or else the values of the type.
  double real = 0;

  const Node& operator[](std::size_t index) const { return *operands[index]; }
};

/// Two expressions that have one value. What a guard shows of either holds of the other.
struct Equality {
  const Node* left;
  const Node* right;
};

/// What a slot holds at some point.
struct Use {
  std::uint8_t bytes : 6 = 0;  ///< Zero if it is dead.
  bool is_result : 1 = false;  ///< It holds what a call returned, or what this one will.
  bool is_callee : 1 = false;  ///< It holds a function that is called.
};
using Uses = std::vector<Use>;

/// How large the values of a type are, as far as widening needs to know.
inline std::uint8_t bytes_of(ir::Type type) {
  const unsigned bits = type.is_pointer() ? 64 : type.bits == 0 ? 128 : type.bits;
  return static_cast<std::uint8_t>(std::min((bits + 7) / 8, 16U));
}

/// A statement, by its block and its place there.
using Site = std::pair<ir::BlockId, std::uint32_t>;

struct Instruction {
  const ir::Statement* statement = nullptr;
  /// Its expressions, in the order of the statement's members. Null where one is missing.
  std::vector<const Node*> operands;
  Node target;                  ///< The variable that it assigns or checks, if any.
  VarId variable = ir::none;    ///< Which one that is, among those of its function.
  const Node* known = nullptr;  ///< For a load: an expression with the same value.
  std::vector<Slot> reads;
  /// The variables whose exact value would sharpen the statement, such as indices and lengths; and
  /// the conditions of its choices.
  std::vector<const Node*> decisive;
  /// It assigns a condition to a result or a flag, so each outcome is worth a state.
  bool sets_flag = false;
  std::vector<Equality> equalities;  ///< The latest first.
  Uses uses_after;                   ///< For a call.
  std::vector<VarId> rewound;        ///< For `Resume`: the live variables that may have been assigned since.
  Site site;
  OriginId origin = 0;  ///< Of the choices that it makes.
};

struct Edge {
  std::uint32_t target;
  const Instruction* guard = nullptr;
  bool is_else = false;  ///< The guard is the negation of the one before.
};

struct Block {
  ir::BlockId source;
  std::vector<Instruction> instructions;
  std::vector<Edge> edges;
  Uses uses;  ///< At its start.
  bool is_join = false;

  std::uint32_t loop = ir::none;    ///< The head of the innermost loop that holds it, which may be itself.
  std::uint32_t parent = ir::none;  ///< The same, its own loop aside.
  // For a head:
  std::uint32_t end = 0;  ///< Just past its loop.
  unsigned height = 0;    ///< How deep loops nest from here on.
  OriginId origin = 0;
  ir::LoopId source_loop = ir::none;
  VarSet live;  ///< Variables.
  bool has_exit = false;
};

struct Code {
  ir::FunctionId function = ir::none;
  std::vector<Block> blocks;  ///< In weak topological order.
  std::uint32_t exit = ir::none;
  std::size_t slots = 0;
  std::vector<Node> variables;  ///< By their place among those of the function.
  std::vector<VarId> parameters;
  std::vector<bool> is_constant;  ///< By parameter: it is never assigned, and is live at the exit.
  VarId result = ir::none;
  std::vector<ir::ObjectId> locals;
  /// The source blocks that became edges. They hold at most a guard.
  std::vector<bool> is_folded;

  std::deque<Node> nodes;
  std::deque<Instruction> guards;
};

}  // namespace stratify::values
