#pragma once

#include <string>
#include <vector>

#include "ir/source_program.h"

/// What C says of a program's entry points, beyond what their IR keeps.
namespace stratify::frontend {

/// A type. Those that it names are indices into `Interface::shapes`.
struct Shape {
  enum class Kind { number, pointer, record, array, bytes, opaque };
  struct Member {
    std::string name;  ///< Empty for an anonymous struct.
    std::uint64_t offset;
    std::size_t shape;
  };

  Kind kind =
      Kind::opaque;  ///< `bytes` is `void` or a union; `opaque` is a function, a stream or incomplete.
  ir::Type type;     ///< Of a number.
  std::uint64_t size = 1;
  std::size_t inner = 0;  ///< What a pointer points to, or the element of an array.
  bool points_to_const = false;
  bool is_character = false;
  bool is_void = false;
  std::string name;             ///< Of a record; the same in every file.
  std::vector<Member> members;  ///< Without bit-fields.
};

struct EntryPoint {
  struct Parameter {
    std::string name;
    std::size_t shape;
  };

  ir::FunctionId function;
  std::string prototype;
  std::vector<Parameter> parameters;
  std::uint64_t result_bytes = 0;  ///< Of a struct that it returns.
  std::string result_record;       ///< The name of the struct to which its result points, if any.
  bool has_precondition = false;
};

struct Interface {
  std::vector<Shape> shapes;
  std::vector<EntryPoint> entries;
  /// The directives and definitions that a header needs before it can state the prototypes and name the
  /// members.
  std::vector<std::string> preamble;
};

}  // namespace stratify::frontend
