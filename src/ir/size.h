#pragma once

#include "ir/numeric_program.h"

namespace stratify::ir {

inline std::size_t statements_in(const NumericProgram& program) {
  std::size_t count = 0;
  for (const Procedure& procedure : program.procedures) {
    for (const auto& block : procedure.graph.blocks) count += block.statements.size();
  }
  return count;
}

}  // namespace stratify::ir
