#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "stratify/results.h"

/// Small pieces of text that several formats need.
namespace stratify::report {

/// Valid UTF-8 that cannot steer a terminal: tabs become spaces, and control characters, direction overrides
/// and stray bytes become U+FFFD.
std::string printable(std::string_view text);
/// The terminal columns that `printable(text)` takes.
std::size_t display_width(std::string_view text);
std::size_t count_characters(std::string_view utf8);
std::string_view trim(std::string_view text);
/// One more part than there are separators; parts may be empty.
std::vector<std::string_view> split(std::string_view text, char separator);
bool is_identifier_character(char character);
/// The candidate that `word` is most likely a slip for; empty if none is close.
std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates);

/// In lower-case hexadecimal.
std::string sha256(std::string_view bytes);

/// `printable(text)` in double quotes, with a backslash before each quote and backslash.
std::string in_quotes(std::string_view text);
/// "1 loop", "2 loops".
std::string counted(std::size_t count, std::string_view noun);
/// "file:line:column".
std::string to_string(const Position& position);
/// "file:line".
std::string file_and_line(const Position& position);
/// "tick: interrupt, in the vector table".
std::string to_string(const ContextResult& context);
/// "call contexts in 'copy' (util.c:40)".
std::string to_string(const Limit& limit);
/// One C expression.
std::string conjunction(const Invariant& invariant);
/// "{i, j}".
std::string braced(const std::vector<std::string>& variables);

}  // namespace stratify::report
