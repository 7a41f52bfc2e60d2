#pragma once

#include "refute/run/story.h"

namespace stratify::refute {

/// Answers from the program's text what its IR no longer tells.
class SourceText {
 public:
  explicit SourceText(const ir::SourceProgram& program) : files_(program.files) {}

  /// From the start of the position's line to the end of its file.
  std::string_view from(const Position& position) const;
  std::string_view line(const Position& position) const;
  bool mentions(std::string_view words) const;
  /// Whether some line holds the name and one of the words.
  bool marks(std::string_view name, std::initializer_list<std::string_view> words) const;
  /// The body of a function, with its braces; empty if it has none.
  std::string_view body(std::string_view function) const;

 private:
  const std::vector<SourceFile>& files_;
};

/// Whether the program, as Clang compiles it with the sanitizers, stops at the failure of the story.
bool stops_natively(const ir::SourceProgram& program, const ir::CheckSite& check, const Story& story);

}  // namespace stratify::refute
