#include "analysis/workers.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <exception>
#include <mutex>
#include <vector>

namespace stratify::analysis {

struct Workers::Arena {
  std::once_flag started;
  tbb::task_arena threads;
};

Workers::Workers(unsigned threads) : threads_(threads), arena_(std::make_unique<Arena>()) {}

Workers::~Workers() = default;

void Workers::for_each(std::size_t count, const std::function<void(std::size_t)>& task) const {
  if (count <= 1 || threads_ == 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  std::call_once(arena_->started, [&] {
    const int cores = tbb::this_task_arena::max_concurrency();
    arena_->threads.initialize(threads_ == 0 ? cores : static_cast<int>(std::min<unsigned>(threads_, cores)));
  });
  // As on one thread, it is the first task to fail whose exception is seen.
  std::vector<std::exception_ptr> failures(count);
  // oneTBB orders the tasks after what comes before and before what follows, but inside a library that
  // ThreadSanitizer cannot see. Passing through a lock says it again, and costs nothing beside a task.
  static std::mutex begun;
  static std::mutex ended;
  const auto pass = [](std::mutex& gate) { const std::scoped_lock lock(gate); };
  pass(begun);
  arena_->threads.execute([&] {
    const auto run = [&](std::size_t index) {
      pass(begun);
      try {
        task(index);
      } catch (...) {
        failures[index] = std::current_exception();
      }
      pass(ended);
    };
    tbb::parallel_for(std::size_t{0}, count, run, tbb::simple_partitioner());
  });
  pass(ended);
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace stratify::analysis
