#pragma once

#include <string>
#include <string_view>

#include "report/sources.h"

namespace stratify::report {

/// The parameters of a terminal's "select graphic rendition" sequence.
namespace colour {
inline constexpr std::string_view bold = "1", red = "1;31", green = "1;32", magenta = "1;35", cyan = "1;36";
}

/// Text for a terminal. All of it goes through `put`, so that none of the user's can steer the terminal.
class TextPage {
 public:
  explicit TextPage(bool has_colour) : has_colour_(has_colour) {}

  void put(std::string_view text, std::string_view colour = {});
  void put_line(std::string_view text = {}, std::string_view colour = {});
  /// A line as compilers write them.
  void put_heading(const Position& position, std::string_view label, std::string_view colour,
                   std::string_view text);
  /// The source line, cut to a window if it is very long, with a caret under the range.
  void put_excerpt(const Sources& sources, const Position& begin, const Position& end);
  void end_paragraph();

  std::string take() { return std::move(text_); }

 private:
  bool has_colour_;
  std::string text_;
};

}  // namespace stratify::report
