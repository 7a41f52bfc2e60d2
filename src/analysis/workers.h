#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace stratify::analysis {

/// The threads of one analysis. They start when there is first work for two.
class Workers {
 public:
  /// Zero is one thread for each core.
  explicit Workers(unsigned threads);
  ~Workers();

  /// Calls `task` on each index below `count`. A task may call this again, and shares the same threads.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task) const;

 private:
  struct Arena;

  unsigned threads_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace stratify::analysis
