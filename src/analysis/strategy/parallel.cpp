#include "analysis/strategy/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace stratify::analysis {

void for_each_index(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& task) {
  if (count <= 1 || threads == 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
    return;
  }
  const int cores = tbb::this_task_arena::max_concurrency();
  tbb::task_arena arena(threads == 0 ? cores : static_cast<int>(std::min<unsigned>(threads, cores)));
  arena.execute([&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner()); });
}

}  // namespace stratify::analysis
