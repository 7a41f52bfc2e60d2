#pragma once

#include <cstddef>
#include <map>
#include <string_view>
#include <vector>

#include "stratify/results.h"

namespace stratify::report {

/// Finds text by position. What lies outside the files, as a `#line` directive can cause, is empty.
class Sources {
 public:
  /// The files must outlive this object.
  explicit Sources(const std::vector<SourceFile>& files);

  /// The position's line, without its end.
  std::string_view line(const Position& position) const;
  /// The part of that line which precedes the position.
  std::string_view before(const Position& position) const;
  /// From the position to the end of its file.
  std::string_view from(const Position& position) const;
  /// `for`, `while` or `do` if that stands at the position; else empty, as where a macro makes the loop.
  std::string_view loop_keyword(const Position& position) const;
  /// The column counted in characters, not bytes.
  std::size_t character_column(const Position& position) const;

 private:
  struct File {
    std::string_view text;
    std::vector<std::size_t> line_starts;
  };
  std::string_view from_line(const Position& position) const;

  std::map<std::string_view, File> files_;
};

/// The comments of a C file, with their delimiters, as views into `text`.
std::vector<std::string_view> comments_of(std::string_view text);

}  // namespace stratify::report
