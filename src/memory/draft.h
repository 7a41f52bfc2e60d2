#pragma once

#include <utility>
#include <vector>

#include "ir/numeric_program.h"

namespace stratify::memory {

enum class Role : std::uint8_t {
  temporary,  ///< May be replaced by its value, and removed.
  named,      ///< A number that the user declared: it stays.
  memory,     ///< Part of an object: it lives long, and stays if anything needs it.
};

/// A numeric program before it is tidied.
struct Draft {
  ir::NumericProgram program;
  std::vector<Role> roles;  ///< By variable.

  VarId add(ir::Variable variable, Role role) {
    program.variables.push_back(std::move(variable));
    roles.push_back(role);
    return static_cast<VarId>(roles.size() - 1);
  }
};

}  // namespace stratify::memory
