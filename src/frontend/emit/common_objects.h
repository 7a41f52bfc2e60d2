#pragma once

#include <set>

#include "ir/source_program.h"

namespace stratify::frontend {

/// Passes each check that two pointers share an object if, on every path, both are made from one pointer.
/// That holds even where nothing is known of the object. A pointer that is made from one of `markers`, the
/// symbols that a linker puts at the ends of a section, passes with any other.
void pass_common_objects(ir::Graph<ir::Statement>& graph, const std::set<ir::ObjectId>& markers);

}  // namespace stratify::frontend
