#pragma once

#include "memory/encode/encoding.h"

/// The checks on pointers, as conditions on their numbers.
namespace stratify::memory {

void check_access(const Encoding& in, const ir::CheckAccess& access);
void check_callable(const Encoding& in, const CheckCallable& call);
void check_release(const Encoding& in, const Value& pointer, ir::CheckId id);

}  // namespace stratify::memory
