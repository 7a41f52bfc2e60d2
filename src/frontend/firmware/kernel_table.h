#pragma once

#include <llvm/ADT/StringRef.h>

#include "stratify/results.h"

/// What the functions of operating systems and vendors' libraries mean for concurrency.
namespace stratify::frontend {

/// A function that is handed code to run concurrently.
struct Creator {
  enum class Form {
    task,        ///< Starts one run.
    described,   ///< The same, but the code is the member `pthread` of what the argument points to.
    callback,    ///< The kernel runs it any number of times, with arguments of its own.
    vector,      ///< Installs an interrupt handler.
    in_library,  ///< Its model starts the code.
  };

  llvm::StringLiteral name;
  Form form;
  ContextKind kind;
  unsigned code;  ///< The index of that argument.
  unsigned first_argument = 0;
  unsigned arguments = 0;  ///< That are passed on to the code.
};

/// The order groups them: mutexes, then sections, then intrinsics from `run_main` on.
enum class Service {
  none,
  lock,          ///< Of the mutex that the first argument points to.
  lock_or_fail,  ///< Returns zero if it has the mutex.
  unlock,
  wait,  ///< Gives back the mutex of its second argument for a while.
  /// The first argument is a handle, which may also be that of a semaphore.
  take_handle,
  give_handle,
  create_mutex,
  enter_critical,
  exit_critical,
  stop_switching,  ///< Keeps other tasks from running, but no interrupt.
  resume_switching,
  start_scheduler,
  run_main,       ///< The C library's start-up code.
  enter_threadx,  ///< Calls `tx_application_define`, and then only runs threads.
  disable_interrupts,
  enable_interrupts,
  get_primask,
  set_primask,
  get_basepri,
  set_basepri,
  barrier,  ///< Or any other intrinsic that works on registers alone.
};

const Creator* creator_named(llvm::StringRef name);
Service service_named(llvm::StringRef name);

}  // namespace stratify::frontend
