#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "report/formats.h"
#include "report/strings.h"

namespace stratify::report {
namespace {

/// An operand of the form `(pointer - array)`.
struct Offset {
  std::string_view text, pointer, array;
};

std::vector<Offset> offsets_in(std::string_view fact, const LoopResult& loop) {
  std::vector<Offset> found;
  for (const Operand& operand : loop.operands) {
    const std::string_view text = operand.text;
    const std::size_t minus = text.find(" - ");
    if (!text.starts_with('(') || minus == std::string_view::npos ||
        fact.find(text) == std::string_view::npos)
      continue;
    found.push_back({text, text.substr(1, minus - 1), text.substr(minus + 3, text.size() - minus - 4)});
  }
  return found;
}

/// WP can compare pointers but hardly subtract them, so `(p - a) + 1 <= n` becomes `p + 1 <= &a[0] + (n)`.
std::string with_pointers_compared(const std::string& fact, const LoopResult& loop) {
  const std::vector<Offset> offsets = offsets_in(fact, loop);
  const std::size_t relation = std::min(fact.find(" <= "), fact.find(" == "));
  if (offsets.size() != 1 || relation == std::string::npos || fact.find_first_of("|&%") != std::string::npos)
    return fact;
  const Offset& offset = offsets.front();
  const std::size_t place = fact.find(offset.text);
  const std::string_view before = std::string_view(fact).substr(0, place);
  const bool is_added_once = place == fact.rfind(offset.text) &&
                             !fact.substr(place + offset.text.size()).starts_with('*') &&
                             (before.empty() || before.ends_with("+ ") || before.ends_with("= "));
  if (!is_added_once) return fact;
  const auto as_pointer = [&](std::string side) {
    const std::size_t found = side.find(offset.text);
    return found == std::string::npos ? fmt::format("&{}[0] + ({})", offset.array, side)
                                      : side.replace(found, offset.text.size(), offset.pointer);
  };
  return as_pointer(fact.substr(0, relation)) + fact.substr(relation, 4) +
         as_pointer(fact.substr(relation + 4));
}

std::vector<std::string> clauses_of(const LoopResult& loop) {
  std::vector<std::string> clauses;
  for (const Offset& offset : offsets_in(conjunction(loop.invariant), loop)) {
    clauses.push_back(
        fmt::format("loop invariant \\base_addr({}) == \\base_addr(&{}[0]);", offset.pointer, offset.array));
  }
  for (const std::string& fact : loop.invariant) {
    clauses.push_back(
        fmt::format("loop invariant {};", fact == "0" ? "\\false" : with_pointers_compared(fact, loop)));
  }
  for (const std::string& fact : loop.quantified) clauses.push_back(fmt::format("loop invariant {};", fact));
  if (loop.assigns) {
    clauses.push_back(loop.assigns->empty()
                          ? "loop assigns \\nothing;"
                          : fmt::format("loop assigns {};", fmt::join(*loop.assigns, ", ")));
  }
  return clauses;
}

/// The user's own loop annotation just before `keyword`, if any. A loop may have only one.
std::string_view existing_annotation(const std::vector<std::string_view>& comments, const char* keyword) {
  auto after = std::ranges::partition_point(
      comments, [&](std::string_view comment) { return comment.data() < keyword; });
  if (after == comments.begin()) return {};
  const std::string_view comment = *--after;
  const bool is_adjacent = trim({comment.data() + comment.size(), keyword}).empty();
  return is_adjacent && comment.substr(2).starts_with('@') && trim(comment.substr(3)).starts_with("loop")
             ? comment
             : std::string_view();
}

std::string annotate(const SourceFile& file, const Report& report) {
  const std::vector<std::string_view> comments = comments_of(file.text);
  std::map<const char*, std::vector<const LoopResult*>> loops;
  for (const FunctionResult& function : report.results.functions) {
    for (const LoopResult& loop : function.loops) {
      if (loop.position.file == file.path && !report.sources.loop_keyword(loop.position).empty()) {
        loops[report.sources.from(loop.position).data()].push_back(&loop);
      }
    }
  }

  std::string out;
  const char* copied = file.text.data();
  for (const auto& [keyword, instances] : loops) {
    // A file that is compiled twice has two loops at one place, and neither's facts need hold of the other.
    const std::vector<std::string> clauses = clauses_of(*instances.front());
    if (instances.size() > 1 || clauses.empty()) continue;
    const std::string_view before = report.sources.before(instances.front()->position);
    const std::string indent(before.substr(0, before.find_first_not_of(" \t")));
    const std::string_view existing = existing_annotation(comments, keyword);
    const char* const place = existing.empty() ? keyword : existing.data() + 3;
    out.append(copied, place);
    out += existing.empty() ? fmt::format("/*@ {} */\n{}", fmt::join(clauses, "\n    " + indent), indent)
                            : fmt::format(" {}", fmt::join(clauses, " "));
    copied = place;
  }
  return out.append(copied, file.text.data() + file.text.size());
}

}  // namespace

std::string to_acsl(const Report& report) {
  std::vector<const SourceFile*> units;
  for (const SourceFile& file : report.results.files) {
    if (!file.path.ends_with(".h")) units.push_back(&file);
  }
  std::string out;
  for (const SourceFile* file : units) {
    if (units.size() > 1) out += fmt::format("// {}.\n", printable(file->path));
    out += annotate(*file, report);
    if (!out.ends_with('\n')) out += '\n';
  }
  return out;
}

}  // namespace stratify::report
