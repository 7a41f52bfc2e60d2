#pragma once

#include <string_view>

#include "ir/source_program.h"
#include "refute/run/value.h"

namespace stratify::refute {

/// What a run may do at the choices in a library function's model. A model allows more than the real function
/// does, so a choice is free only where the world outside makes it, and a reproducer can take the function's
/// place.
struct LibraryRole {
  enum class Kind {
    computes,   ///< Its result follows from its arguments, so what the model leaves open is unknown.
    reads,      ///< It gives what the world outside does.
    allocates,  ///< It may fail.
    yields,     ///< A signal handler or a thread may have to run before it returns.
  };

  Kind kind = Kind::computes;
  /// For one that reads: the bytes that it can put in a buffer. Others would end a word or a line.
  int least_byte = 0;
  int most_byte = 255;
  char last_byte = 0;  ///< With which a text may end before the buffer does.
  bool reads_descriptor = false;
  bool makes_pipe = false;
};

LibraryRole role_of(std::string_view function);

/// What a function gives, if its model gives only bounds but IEEE 754 or the C locale leaves it no freedom;
/// else unknown.
Value exact_result(std::string_view function, std::span<const Value> arguments);

/// Whether ASan stops this library function at an access outside an object.
bool is_intercepted(std::string_view function);

/// Whether a file of the user's that was not given defines the object, and not the system or the linker.
bool is_missing(const ir::Object& object);

}  // namespace stratify::refute
