#pragma once

#include <array>
#include <vector>

#include "ir/source_program.h"

namespace stratify::refute {

/// What every run needs to know of a program, worked out once.
struct Atlas {
  /// Where a stretch that stands for a call begins or ends.
  struct Mark {
    std::uint32_t index;
    const ir::Inlined* inlined;
    bool is_end;
  };
  struct Function {
    std::uint32_t variables = 0;
    std::uint32_t objects = 0;
    std::uint32_t first_block = 0;  ///< Among the blocks of all functions.
  };

  /// `open` says, for each check, whether it has an alarm.
  Atlas(const ir::SourceProgram& source, std::vector<bool> open);

  const ir::SourceProgram& program;
  std::vector<bool> is_open;
  std::vector<Function> functions;
  std::vector<std::uint32_t> variable_slots;  ///< Within their function.
  std::vector<std::uint32_t> object_slots;    ///< Likewise.
  std::vector<std::vector<Mark>> marks;       ///< For each block, in order.
  /// For each block: whether an open check can follow before its function returns, or a return can.
  std::vector<bool> is_promising;
  std::vector<Integer> integers;  ///< That the program compares with, and the lengths of its arrays.
  std::vector<double> reals;
  std::uint64_t statements = 0;
  bool has_computed_goto = false;
};

/// The checks that a statement makes; some may be `none`.
std::array<ir::CheckId, 4> checks_of(const ir::Statement& statement);

}  // namespace stratify::refute
