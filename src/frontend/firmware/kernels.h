#pragma once

#include "frontend/firmware/kernel_table.h"
#include "frontend/translate/part.h"

namespace stratify::frontend {

/// Adds to the calls of `kernel_table.h` what they mean for concurrency, whether or not their source is
/// given.
class Kernels : Part {
 public:
  using Part::Part;

  /// Nothing if the call is an ordinary one.
  std::optional<Value> call(const clang::CallExpr* expr);

 private:
  Value create(const clang::CallExpr* expr, const Creator& creator);
  ir::Expr code_of(const Creator& creator, const Actual& argument);
  /// Whether a task that is created here waits for a call to start the scheduler later in this function.
  bool waits_for_scheduler(const clang::CallExpr* expr) const;
  /// The first arguments point to the kernel's own objects.
  Value call_kernel(const clang::CallExpr* expr, unsigned own_arguments);
  Value use_mutex(const clang::CallExpr* expr, Service service);
  /// What stands for the mutex; nothing if the argument is not known to be one.
  std::optional<ir::Expr> mutex_of(const clang::Expr* argument, bool is_handle);
  Value guard(const clang::CallExpr* expr, Service service);
  std::optional<Value> intrinsic(const clang::CallExpr* expr, Service service);
  bool is_defined(const clang::CallExpr* expr) const;

  std::vector<ir::Call> waiting_;  ///< For the scheduler to start.
};

}  // namespace stratify::frontend
