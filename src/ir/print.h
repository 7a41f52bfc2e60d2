#pragma once

#include <functional>
#include <string>

#include "ir/numeric_program.h"
#include "ir/proof.h"
#include "ir/source_program.h"

/// The IRs as text, for tests and for developers.
namespace stratify::ir {

using Namer = std::function<std::string(VarId)>;

std::string to_string(Type type);
std::string to_string(const Expr& expr, const Namer& name);
std::string to_string(const Instruction& instruction, const Namer& name);
std::string to_string(const SourceProgram& program);
/// With the invariants of `proof`, if there is one, at their cut points.
std::string to_string(const NumericProgram& program, const Proof* proof = nullptr);

}  // namespace stratify::ir
