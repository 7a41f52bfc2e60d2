#include "report/text_page.h"

#include <fmt/format.h>

#include <algorithm>

#include "report/strings.h"

namespace stratify::report {

void TextPage::put(std::string_view text, std::string_view colour) {
  text_ += has_colour_ && !colour.empty() ? fmt::format("\x1b[{}m{}\x1b[0m", colour, printable(text))
                                          : printable(text);
}

void TextPage::put_line(std::string_view text, std::string_view colour) {
  put(text, colour);
  text_ += '\n';
}

void TextPage::put_heading(const Position& position, std::string_view label, std::string_view colour,
                           std::string_view text) {
  put(to_string(position) + ": ", colour::bold);
  put(fmt::format("{}: ", label), colour);
  put_line(text);
}

void TextPage::end_paragraph() {
  if (!text_.empty() && !text_.ends_with("\n\n")) put_line();
}

void TextPage::put_excerpt(const Sources& sources, const Position& begin, const Position& end) {
  constexpr std::size_t window = 120;
  const std::string_view line = sources.line(begin);
  if (line.empty()) return;
  const auto boundary = [&](std::size_t offset) {
    while (offset < line.size() && (line[offset] & 0xC0) == 0x80) ++offset;
    return std::min(offset, line.size());
  };
  const std::size_t start = sources.before(begin).size();
  const std::size_t first = boundary(start - std::min(start, window));
  const std::size_t last = boundary(start + window);
  const std::size_t stop = end.line > begin.line ? last : std::clamp(sources.before(end).size(), start, last);
  const std::string_view opening = first > 0 ? "..." : "";
  const std::string gutter = fmt::format("{:5}", begin.line);
  put_line(fmt::format("{} | {}{}{}", gutter, opening, line.substr(first, last - first),
                       last < line.size() ? "..." : ""));
  put(fmt::format("{:{}} | {:{}}", "", gutter.size(), "",
                  opening.size() + display_width(line.substr(first, start - first))));
  put_line(fmt::format("{:~<{}}", "^", display_width(line.substr(start, stop - start))), colour::green);
}

}  // namespace stratify::report
