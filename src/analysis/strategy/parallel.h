#pragma once

#include <cstddef>
#include <functional>

namespace stratify::analysis {

/// Calls `task` on each index below `count`, on up to `threads` threads; zero is one for each core.
void for_each_index(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& task);

}  // namespace stratify::analysis
