#pragma once

#include "values/run/round.h"

namespace stratify::values {

/// The objects that a device may write: those whose address goes to a register, and all that they point to.
///
/// A round follows an address only while it stays whole. So this goes back from each write to a register,
/// through the numbers that it is computed from, to the pointers that those were made of.
std::set<ir::ObjectId> find_device_buffers(Subject& subject, const Findings& findings);

}  // namespace stratify::values
