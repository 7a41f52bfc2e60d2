#pragma once

#include "values/code/library.h"

namespace stratify::values {

std::unique_ptr<Code> compile(const ir::SourceProgram& source, ir::FunctionId function,
                              const Members& members, const Library& library, Origins& origins);

}  // namespace stratify::values
