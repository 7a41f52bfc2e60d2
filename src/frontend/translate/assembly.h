#pragma once

#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Gives inline assembly the effects that it declares.
class Assembly : Part {
 public:
  using Part::Part;

  void run(const clang::AsmStmt* statement);
};

}  // namespace stratify::frontend
