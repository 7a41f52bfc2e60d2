#include "analysis/budget.h"

#include <malloc.h>
#include <sys/resource.h>

namespace stratify::analysis {
namespace {

bool holds_more_than(std::size_t mib) {
  // The peak is cheap to read, but in a program that embeds the library it may be long past.
  rusage usage{};
  if (getrusage(RUSAGE_SELF, &usage) != 0 || static_cast<std::size_t>(usage.ru_maxrss) / 1024 <= mib)
    return false;
  const struct mallinfo2 heap = mallinfo2();
  return (heap.uordblks + heap.hblkhd) >> 20 >= mib;
}

}  // namespace

bool Limits::are_reached() {
  const std::chrono::duration<double> elapsed = Clock::now() - start_;
  if ((options_.interrupt != nullptr && *options_.interrupt) ||
      (options_.time_limit_seconds && elapsed.count() >= *options_.time_limit_seconds) ||
      (options_.memory_limit_mib && holds_more_than(*options_.memory_limit_mib)))
    were_reached_ = true;
  return were_reached_;
}

}  // namespace stratify::analysis
