#pragma once

#include <map>
#include <set>
#include <vector>

#include "ir/source_program.h"

namespace stratify::certify::replay {

/// Sets of objects, each within the next. None holds a constant object.
enum class Scope : std::uint8_t {
  nothing,
  foreign,    ///< Those that the program does not define.
  addressed,  ///< And those whose address is used for more than an access, which includes the heap.
  shared,     ///< And all fixed ones.
  everything,
};

/// The order in which the blocks of a function run. It affects precision only: every state that arises is run
/// in the end.
struct Schedule {
  struct Loop {
    std::set<std::uint32_t> ranks;
    std::vector<Integer> stops;  ///< Sorted: the constants of its conditions, and their neighbours.
  };

  explicit Schedule(const ir::Graph<ir::Statement>& graph);

  std::vector<ir::BlockId> blocks;
  std::vector<std::uint32_t> rank;
  std::map<std::uint32_t, Loop> loops;  ///< By the rank of the head.
};

/// What the text of a program tells, without running it.
struct Survey {
  explicit Survey(const ir::SourceProgram& source);

  const ir::SourceProgram& program;
  std::vector<std::uint32_t> slots;               ///< By variable: its place among those of its function.
  std::vector<std::uint32_t> frame_sizes;         ///< By function.
  std::vector<std::vector<ir::ObjectId>> locals;  ///< By function.
  std::vector<Scope> scopes;                      ///< By object: the least that holds it.
  /// The functions with a body whose address is used for more than a direct call.
  std::set<ir::FunctionId> addressed_functions;
  bool has_foreign_object = false;
};

/// The pointer that an expression moves.
inline const ir::Expr& root_of(const ir::Expr& pointer) {
  return pointer.op() == ir::Op::advance || pointer.op() == ir::Op::element ? root_of(pointer[0]) : pointer;
}

}  // namespace stratify::certify::replay
