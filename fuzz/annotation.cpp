#include <cstdint>
#include <cstdlib>
#include <string>

#include "frontend/annotations/acsl.h"

// What goes to Clang must stay one bracketed expression on one line, whatever the comment holds.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string comment = "/*@ assert " + std::string(data, data + size) + "*/";
  for (const stratify::frontend::Clause& clause : stratify::frontend::parse_annotation(comment)) {
    if (clause.begin >= clause.end || clause.end > comment.size()) std::abort();
    int depth = 0;
    bool is_quoted = false;
    for (std::size_t i = 0; i < clause.condition.size(); ++i) {
      const char c = clause.condition[i];
      if (c == '\n') std::abort();
      if (c == '\'') is_quoted = !is_quoted;
      if (is_quoted && c == '\\') ++i;
      if (is_quoted) continue;
      depth += static_cast<int>(c == '(' || c == '[') - static_cast<int>(c == ')' || c == ']');
      if (depth < 0 || c == ';' || c == '{' || c == '}' || c == '"' || c == '#') std::abort();
    }
    if (depth != 0 || is_quoted) std::abort();
  }
  return 0;
}
