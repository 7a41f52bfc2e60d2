#pragma once

#include <optional>

#include "memory/expand/program.h"

/// What a fixed object holds when the program starts.
namespace stratify::memory {

/// The value that a load would give: a constant, a constant address with labels, or `any`.
Expr initial_value(const Program& program, const ir::Object& object, std::int64_t offset, std::int64_t bytes,
                   Type type);

/// Where its zero bytes start for good.
std::int64_t initial_extent(const ir::Object& object);

/// The first zero byte at or after `offset`, if there is one and all bytes before it are known.
std::optional<std::int64_t> initial_terminator(const Program& program, const ir::Object& object,
                                               std::int64_t offset);

}  // namespace stratify::memory
