#pragma once

#include "stratify/results.h"

namespace stratify::ir {

/// What a check may do when it is reached. If neither, it is never reached.
struct Possibilities {
  bool may_pass = true;
  bool may_fail = true;

  static Possibilities none() { return {false, false}; }

  Verdict verdict() const {
    if (may_fail) return may_pass ? Verdict::unproved : Verdict::violated;
    return may_pass ? Verdict::proved : Verdict::unreachable;
  }

  /// For two sound accounts of the same executions.
  void narrow(Possibilities other) {
    may_pass = may_pass && other.may_pass;
    may_fail = may_fail && other.may_fail;
  }
  /// For accounts of different executions.
  void include(Possibilities other) {
    may_pass = may_pass || other.may_pass;
    may_fail = may_fail || other.may_fail;
  }
};

}  // namespace stratify::ir
