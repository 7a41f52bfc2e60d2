#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stratify::frontend {

/// A conversion in the format of `printf` or `scanf`. Arguments are numbered from zero, after the format.
struct Directive {
  char conversion = 0;  ///< `[` for a set of characters. `C` and `S` are read as `lc` and `ls`.
  std::string length;   ///< Such as `hh`, `l` or `w32`.
  std::string flags;    ///< For `scanf`, `m` is among them.
  std::optional<std::size_t> width;
  std::optional<std::size_t> precision;
  std::optional<std::size_t> argument;  ///< Missing for `%m`, and where `scanf` stores nothing.
  std::optional<std::size_t> width_argument;
  std::optional<std::size_t> precision_argument;

  bool is_among(std::string_view conversions) const {
    return conversions.find(conversion) != std::string_view::npos;
  }
  bool has_flag(std::string_view any) const { return flags.find_first_of(any) != std::string::npos; }
  bool is_floating() const { return is_among("aAeEfFgG"); }
  bool is_wide() const { return is_among("cs[") && !length.empty() && !length.starts_with('h'); }
};

struct Format {
  std::vector<Directive> directives;
  std::size_t plain_characters = 0;
};

/// Reads every conversion and flag of glibc. Nothing if the format is not valid.
std::optional<Format> parse_format(std::string_view text, bool is_scan);

}  // namespace stratify::frontend
