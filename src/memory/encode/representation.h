#pragma once

#include "memory/encode/encoding.h"

/// What a store leaves in a view of another type or size, as in a union. Sizes and positions are in bytes.
namespace stratify::memory {

/// The `part` bytes at `position` within an integer of `whole` bytes.
Expr bytes_within(const Encoding& in, const Expr& value, std::int64_t whole, std::int64_t position,
                  Type part);

/// An integer of `type` once its byte at `position` is replaced.
Expr with_byte(const Encoding& in, const Expr& value, Type type, const Expr& position, const Expr& byte);

/// The bits of a float as an integer of the same size, or the other way round. Exact for zero and for normal
/// numbers, and any value otherwise. Emits the arithmetic that works it out.
Expr reinterpreted(const Encoding& in, const Expr& value, Type from, Type to);

}  // namespace stratify::memory
