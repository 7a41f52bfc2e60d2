#include "report/strings.h"

#include <fmt/format.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/SHA256.h>
#include <llvm/Support/Unicode.h>

#include <algorithm>

#include "stratify/names.h"

namespace stratify::report {

std::string printable(std::string_view text) {
  std::string result;
  const auto* next = reinterpret_cast<const llvm::UTF8*>(text.data());
  const auto* const end = next + text.size();
  while (next < end) {
    const auto* const start = next;
    llvm::UTF32 code = 0;
    const bool is_valid =
        llvm::convertUTF8Sequence(&next, end, &code, llvm::strictConversion) == llvm::conversionOK;
    if (!is_valid) next = start + 1;
    if (is_valid && code == '\t') {
      result += "    ";
    } else if (is_valid && llvm::sys::unicode::isPrintable(static_cast<int>(code))) {
      result.append(start, next);
    } else {
      result += "\uFFFD";
    }
  }
  return result;
}

std::size_t display_width(std::string_view text) {
  return std::max(0, llvm::sys::unicode::columnWidthUTF8(printable(text)));
}

std::size_t count_characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\n\r\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  llvm::SmallVector<llvm::StringRef> parts;
  llvm::StringRef(text).split(parts, separator);
  return {parts.begin(), parts.end()};
}

bool is_identifier_character(char character) {
  const auto byte = static_cast<unsigned char>(character);
  return byte >= 0x80 || byte == '_' || byte == '$' || std::isalnum(byte) != 0;
}

std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates) {
  std::string_view best;
  std::size_t least = std::min<std::size_t>(4, word.size() / 2 + 1);
  for (const std::string_view candidate : candidates) {
    const std::size_t distance = llvm::StringRef(word).edit_distance_insensitive(candidate, true, least);
    if (distance >= least) continue;
    least = distance;
    best = candidate;
  }
  return best;
}

std::string sha256(std::string_view bytes) {
  llvm::SHA256 hash;
  hash.update(llvm::StringRef(bytes));
  return fmt::format("{:02x}", fmt::join(hash.final(), ""));
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char character : printable(text)) {
    if (character == '"' || character == '\\') result += '\\';
    result += character;
  }
  return result + '"';
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string to_string(const Position& position) {
  return fmt::format("{}:{}:{}", position.file, position.line, position.column);
}

std::string file_and_line(const Position& position) {
  return fmt::format("{}:{}", position.file, position.line);
}

std::string to_string(const ContextResult& context) {
  return fmt::format("{}: {}, {}", context.name, name_of(context.kind), context.reason);
}

std::string to_string(const Limit& limit) {
  std::string text = limit.name;
  if (!limit.function.empty()) text += fmt::format(" in '{}'", limit.function);
  return limit.position.line == 0 ? text : fmt::format("{} ({})", text, file_and_line(limit.position));
}

std::string conjunction(const Invariant& invariant) {
  if (invariant.empty()) return "1";
  std::string result;
  for (const std::string& part : invariant) {
    int depth = 0;
    const bool binds_loosely = std::ranges::any_of(part, [&](char character) {
      depth += (character == '(') - (character == ')');
      return depth == 0 && (character == '|' || character == '?');
    });
    if (!result.empty()) result += " && ";
    result += binds_loosely && invariant.size() > 1 ? "(" + part + ")" : part;
  }
  return result;
}

std::string braced(const std::vector<std::string>& variables) {
  return fmt::format("{{{}}}", fmt::join(variables, ", "));
}

}  // namespace stratify::report
