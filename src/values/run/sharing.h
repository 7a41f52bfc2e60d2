#pragma once

#include "values/run/accesses.h"

namespace stratify::values {

/// The statements that matter only among threads.
class Sharing : public Step {
 public:
  using Step::Step;

  bool lock(const ir::Lock& lock);
  bool check(const ir::CheckRace& race);
};

}  // namespace stratify::values
