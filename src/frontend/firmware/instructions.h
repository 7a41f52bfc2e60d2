#pragma once

#include <llvm/ADT/StringRef.h>
#include <llvm/TargetParser/Triple.h>

#include <string>
#include <vector>

namespace stratify::frontend {

/// One instruction of inline assembly, in lower case but for its operands.
struct Instruction {
  enum class Effect {
    unknown,
    none,        ///< Writes at most registers and the operands that it names.
    local_jump,  ///< To a numbered label.
    move,
    disable_interrupts,
    may_enable_interrupts,
    read_special,   ///< `mrs`
    write_special,  ///< `msr`
    read_flash,     ///< `lpm`
  };

  std::string mnemonic;
  std::vector<std::string> operands;
  Effect effect = Effect::unknown;
};

std::vector<Instruction> read_instructions(llvm::StringRef text, const llvm::Triple& target);

}  // namespace stratify::frontend
