#include "report/sources.h"

#include <algorithm>

#include "report/strings.h"

namespace stratify::report {

Sources::Sources(const std::vector<SourceFile>& files) {
  for (const SourceFile& source : files) {
    File file{source.text, {0}};
    for (std::size_t offset = 0; offset < source.text.size(); ++offset) {
      if (source.text[offset] == '\n') file.line_starts.push_back(offset + 1);
    }
    files_.emplace(source.path, std::move(file));
  }
}

std::string_view Sources::from_line(const Position& position) const {
  const auto found = files_.find(position.file);
  if (found == files_.end()) return {};
  const File& file = found->second;
  if (position.line == 0 || position.line > file.line_starts.size()) return {};
  return file.text.substr(file.line_starts[position.line - 1]);
}

std::string_view Sources::line(const Position& position) const {
  const std::string_view rest = from_line(position);
  return rest.substr(0, rest.find('\n'));
}

std::string_view Sources::before(const Position& position) const {
  return line(position).substr(0, std::max(position.column, 1U) - 1);
}

std::string_view Sources::from(const Position& position) const {
  return from_line(position).substr(before(position).size());
}

std::string_view Sources::loop_keyword(const Position& position) const {
  const std::string_view rest = from(position);
  const std::string_view word(rest.begin(), std::ranges::find_if_not(rest, is_identifier_character));
  return word == "for" || word == "while" || word == "do" ? word : std::string_view();
}

std::size_t Sources::character_column(const Position& position) const {
  const std::string_view prefix = before(position);
  return std::max(position.column, 1U) - (prefix.size() - count_characters(prefix));
}

namespace {

/// The offset of `terminator` or of the end of the line, whichever comes first without a backslash before it.
std::size_t skip_escaped(std::string_view text, std::size_t offset, char terminator) {
  while (offset < text.size() && text[offset] != terminator && text[offset] != '\n') {
    offset += text[offset] == '\\' ? 2 : 1;
  }
  return std::min(offset, text.size());
}

}  // namespace

std::vector<std::string_view> comments_of(std::string_view text) {
  std::vector<std::string_view> comments;
  for (std::size_t offset = 0; (offset = text.find_first_of("\"'/", offset)) != std::string_view::npos;) {
    const std::size_t start = offset;
    if (text[start] != '/') {
      offset = skip_escaped(text, start + 1, text[start]) + 1;
    } else if (text.substr(start, 2) == "//") {
      offset = skip_escaped(text, start, '\n');
      comments.push_back(text.substr(start, offset - start));
    } else if (text.substr(start, 2) == "/*") {
      offset = std::min(text.find("*/", start + 2), text.size() - 2) + 2;
      comments.push_back(text.substr(start, offset - start));
    } else {
      ++offset;
    }
  }
  return comments;
}

}  // namespace stratify::report
