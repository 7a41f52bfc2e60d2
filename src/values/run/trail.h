#pragma once

#include <cstdint>
#include <vector>

namespace stratify::values {

/// Notes ids within nested stretches of a run, so that the innermost stretch can be listed or taken back.
class Trail {
 public:
  /// True if the id is new to the innermost stretch.
  bool note(std::uint32_t id) {
    if (id >= latest_.size()) latest_.resize(id + 1);
    if (latest_[id] > start_) return false;
    entries_.push_back({id, latest_[id]});
    latest_[id] = entries_.size();
    return true;
  }
  bool has(std::uint32_t id) const { return id < latest_.size() && latest_[id] != 0; }

  /// Returns what `close` needs.
  std::uint32_t open() { return std::exchange(start_, entries_.size()); }
  std::vector<std::uint32_t> listed() const {
    std::vector<std::uint32_t> ids;
    ids.reserve(entries_.size() - start_);
    for (std::size_t at = start_; at < entries_.size(); ++at) ids.push_back(entries_[at].id);
    return ids;
  }
  void take_back() {
    for (; entries_.size() > start_; entries_.pop_back())
      latest_[entries_.back().id] = entries_.back().previous;
  }
  /// The ids stay, in the stretch around this one.
  void close(std::uint32_t outer) {
    std::size_t kept = start_;
    for (std::size_t at = start_; at < entries_.size(); ++at) {
      const Entry entry = entries_[at];
      if (entry.previous <= outer) entries_[kept++] = entry;
      latest_[entry.id] = entry.previous <= outer ? kept : entry.previous;
    }
    entries_.resize(kept);
    start_ = outer;
  }

 private:
  struct Entry {
    std::uint32_t id;
    std::uint32_t previous;
  };

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> latest_;  ///< One past each id's last entry, or zero.
  std::uint32_t start_ = 0;
};

}  // namespace stratify::values
