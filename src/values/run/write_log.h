#pragma once

#include <map>

#include "values/run/trail.h"
#include "values/store/runs.h"

namespace stratify::values {

/// Notes what is written, made or ended within nested stretches of a run, even where what is known of the
/// object stays the same.
class WriteLog {
 public:
  struct Bytes {
    ObjectId object;
    Offset from = 0;
    Offset to = far;

    bool is_whole() const { return from == 0 && to == far; }
    friend auto operator<=>(const Bytes&, const Bytes&) = default;
  };

  void note(ObjectId object) { trail_.note(2 * object); }
  /// This costs more.
  void note(const Bytes& bytes) {
    if (bytes.is_whole()) return note(bytes.object);
    const auto [place, is_new] = numbers_.try_emplace(bytes, parts_.size());
    if (is_new) parts_.push_back(bytes);
    trail_.note(2 * place->second + 1);
  }

  std::uint32_t open() { return trail_.open(); }
  /// Returns those of the stretch, in order.
  std::vector<Bytes> close(std::uint32_t outer) {
    std::vector<Bytes> written;
    for (const std::uint32_t id : trail_.listed())
      written.push_back(id % 2 == 0 ? Bytes{id / 2} : parts_[id / 2]);
    std::ranges::sort(written);
    trail_.close(outer);
    return written;
  }

 private:
  Trail trail_;
  std::map<Bytes, std::uint32_t> numbers_;
  std::vector<Bytes> parts_;
};

/// Those of one object.
inline std::span<const WriteLog::Bytes> written_in(std::span<const WriteLog::Bytes> written,
                                                   ObjectId object) {
  const auto first = std::ranges::lower_bound(written, object, {}, &WriteLog::Bytes::object);
  return {first, std::ranges::upper_bound(written, object, {}, &WriteLog::Bytes::object)};
}

}  // namespace stratify::values
