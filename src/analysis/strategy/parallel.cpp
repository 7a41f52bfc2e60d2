#include "analysis/strategy/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <mutex>

namespace stratify::analysis {

void for_each_index(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& task) {
  if (count <= 1 || threads == 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  const int cores = tbb::this_task_arena::max_concurrency();
  tbb::task_arena arena(threads == 0 ? cores : static_cast<int>(std::min<unsigned>(threads, cores)));
  // oneTBB orders the tasks after what comes before and before what follows, but inside a library that
  // ThreadSanitizer cannot see. Passing through a lock says it again, and costs nothing beside a task.
  std::mutex begun;
  std::mutex ended;
  const auto pass = [](std::mutex& gate) { const std::scoped_lock lock(gate); };
  pass(begun);
  arena.execute([&] {
    const auto run = [&](std::size_t index) {
      pass(begun);
      task(index);
      pass(ended);
    };
    tbb::parallel_for(std::size_t{0}, count, run, tbb::simple_partitioner());
  });
  pass(ended);
}

}  // namespace stratify::analysis
