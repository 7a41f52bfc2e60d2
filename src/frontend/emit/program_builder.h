#pragma once

#include <set>
#include <string>
#include <unordered_map>

#include "ir/source_program.h"

namespace stratify::frontend {

/// The strings that a program is given: those of `argv`, those of the environment and the C library, and the
/// library's messages.
enum class Strings { arguments, others, constants };

/// Hands out the ids of a program under construction.
class ProgramBuilder {
 public:
  ir::SourceProgram& program() { return program_; }
  const ir::SourceProgram& program() const { return program_; }

  VarId add(ir::SourceVariable variable) { return append(program_.variables, std::move(variable)); }
  ir::ObjectId add(ir::Object object) { return append(program_.objects, std::move(object)); }
  ir::FunctionId add(ir::Function function) { return append(program_.functions, std::move(function)); }
  /// Checks that the user could not tell apart share an id, as when code is translated twice.
  ir::CheckId add(ir::CheckSite check);

  /// Records, once, something that the results rest on.
  void assume(const std::string& assumption);

  /// The object that stands for all such strings.
  ir::ObjectId outside_strings(Strings kind);
  ir::ObjectId empty_string();

  /// The objects that may be a linker's symbols for the ends of a section.
  std::set<ir::ObjectId> markers;

 private:
  template <typename T>
  static std::uint32_t append(std::vector<T>& list, T item) {
    list.push_back(std::move(item));
    return static_cast<std::uint32_t>(list.size() - 1);
  }

  ir::SourceProgram program_;
  std::unordered_map<std::string, ir::CheckId> checks_;
  std::unordered_map<Strings, ir::ObjectId> outside_strings_;
  ir::ObjectId empty_string_ = ir::none;
  std::set<std::string> assumptions_;
};

}  // namespace stratify::frontend
