#include <array>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "frontend/annotations/acsl.h"

namespace {

/// Bytes beyond ASCII stand for these, so that mutations reach the whole grammar.
constexpr auto words = std::to_array<const char*>({"; assert ",      "; requires ",
                                                   "; ensures ",     "; assigns ",
                                                   "\\valid(",       "\\valid_read(",
                                                   "\\initialized(", "\\separated(",
                                                   "\\freeable(",    "valid_string(",
                                                   "strlen(",        "\\old(",
                                                   "\\at(",          ",Pre)",
                                                   "\\min(",         "\\result",
                                                   "\\nothing",      "\\from",
                                                   "+(0..n)",        "[0..n]",
                                                   "[..]",           "==>"});

void require_one_expression(const std::string& text) {
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\n') std::abort();
    if (c == '\'') is_quoted = !is_quoted;
    if (is_quoted && c == '\\') ++i;
    if (is_quoted) continue;
    depth += static_cast<int>(c == '(' || c == '[') - static_cast<int>(c == ')' || c == ']');
    if (depth < 0 || c == ';' || c == '{' || c == '}' || c == '"' || c == '#') std::abort();
  }
  if (depth != 0 || is_quoted) std::abort();
}

}  // namespace

// What goes to Clang must stay one bracketed expression on one line, whatever the comment holds.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string comment = "/*@ assert ";
  for (std::size_t i = 0; i < size; ++i)
    comment += data[i] >= 128 && data[i] - 128U < words.size() ? words[data[i] - 128]
                                                               : std::string(1, static_cast<char>(data[i]));
  comment += "*/";
  for (const stratify::frontend::Clause& clause : stratify::frontend::parse_annotation(comment)) {
    if (clause.begin >= clause.end || clause.end > comment.size()) std::abort();
    require_one_expression(clause.condition);
    for (const std::string& old : clause.olds) require_one_expression(old);
  }
  return 0;
}
