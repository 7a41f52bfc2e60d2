#pragma once

#include <llvm/ADT/DenseSet.h>

#include "frontend/syntax/symbols.h"

namespace stratify::frontend {

/// The variables that a device may write at any time, volatile or not: those whose address is stored in a
/// register by name, or is handed to a function with DMA in its name.
class DeviceBuffers {
 public:
  explicit DeviceBuffers(Symbols& symbols);

  /// `variable` is a definition.
  bool contains(const clang::VarDecl* variable) const { return variables_.contains(variable); }

 private:
  llvm::DenseSet<const clang::VarDecl*> variables_;
};

}  // namespace stratify::frontend
