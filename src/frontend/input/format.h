#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stratify::frontend {

/// A conversion in the format of `printf` or `scanf`, or one character of plain text.
struct Directive {
  char conversion = 0;  ///< Zero for plain text; `[` for a set of characters.
  std::string length;   ///< Such as `hh` or `l`.
  std::optional<std::size_t> width;
  std::optional<std::size_t> precision;
  bool has_star_width = false;  ///< For `scanf`, this means that nothing is stored.
  bool has_star_precision = false;
  bool may_have_prefix = false;  ///< A flag asks for a sign, a space or `0x`.
};

/// Nothing if the format is not valid, or uses an extension such as numbered arguments.
std::optional<std::vector<Directive>> parse_format(std::string_view format, bool is_scan);

}  // namespace stratify::frontend
