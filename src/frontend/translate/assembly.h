#pragma once

#include <map>

#include "frontend/firmware/instructions.h"
#include "frontend/translate/part.h"
#include "frontend/translate/place.h"

namespace stratify::frontend {

/// Gives inline assembly the effects of its instructions if all are known, and else those that it declares.
class Assembly : Part {
 public:
  using Part::Part;

  void run(const clang::AsmStmt* statement);
  /// avr-libc turns a pointer into an integer on its way to `lpm`. If the variable is that integer, this
  /// evaluates its initialiser and keeps the pointer.
  std::optional<Value> initialize_flash_address(const clang::VarDecl* variable);

 private:
  /// What is known of the operands, by their number.
  using Operands = std::map<unsigned, Value>;

  void step(const clang::GCCAsmStmt* statement, const Instruction& instruction, Operands& known);
  void read_flash(const clang::GCCAsmStmt* statement, Operands& known);
  /// Calls the functions that the text names, and writes the variables if it is not a kernel's switch of
  /// tasks.
  void use_symbols(const std::vector<Instruction>& instructions, bool writes, const Position& position);
  void write_output(const Place& output, const std::optional<Value>& value);

  llvm::DenseMap<const clang::VarDecl*, Actual> flash_addresses_;
};

}  // namespace stratify::frontend
