#include "refute/native.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

namespace stratify::refute {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

bool has(std::string_view text, std::string_view part) { return text.find(part) != nowhere; }

/// The next place at which the name stands as a whole word.
std::size_t find_name(std::string_view text, std::string_view name, std::size_t start) {
  const auto is_letter = [&](std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) || text[at] == '_');
  };
  std::size_t at = text.find(name, start);
  while (at != nowhere && (is_letter(at - 1) || is_letter(at + name.size()))) at = text.find(name, at + 1);
  return at;
}

/// Just past the bracket that closes the first one from `start` on.
std::size_t end_of_brackets(std::string_view text, std::size_t start, char open, char close) {
  int depth = 0;
  for (std::size_t at = text.find(open, start); at < text.size(); ++at) {
    depth += text[at] == open ? 1 : text[at] == close ? -1 : 0;
    if (depth == 0) return at + 1;
  }
  return nowhere;
}

/// The front end gives these functions their meaning, whatever the program's own definitions do.
bool is_defused(const SourceText& text, std::string_view caller, std::set<std::string_view> seen = {}) {
  constexpr std::array<std::string_view, 4> names{"reach_error", "__VERIFIER_error", "__VERIFIER_assert",
                                                  "assert"};
  return std::ranges::any_of(names, [&](std::string_view name) {
    const std::string_view body = find_name(caller, name, 0) != nowhere ? text.body(name) : "";
    if (body.empty() || has(body, "abort") || has(body, "__assert_fail") || has(body, "__builtin_trap"))
      return false;
    const bool passes_on = has(body, "_error") || has(body, "assert");
    return !passes_on || !seen.insert(name).second || is_defused(text, body, seen);
  });
}

bool may_end_program(const ir::SourceProgram& program, ir::FunctionId id, std::set<ir::FunctionId>& seen) {
  const ir::Function& function = program.functions[id];
  if (function.never_returns) return true;
  if (!function.body || !seen.insert(id).second) return false;
  for (ir::BlockId index = 0; index < function.body->blocks.size(); ++index) {
    const ir::Block<ir::Statement>& block = function.body->blocks[index];
    if (block.successors.empty() && index != ir::Graph<ir::Statement>::exit) return true;
    for (const ir::Statement& statement : block.statements) {
      const auto* call = std::get_if<ir::Call>(&statement);
      if (call && call->callee.op() == ir::Op::function_address &&
          may_end_program(program, call->callee.id(), seen))
        return true;
    }
  }
  return false;
}

/// The IR makes the calls among some operands last, but Clang goes from left to right.
bool is_overtaken(const ir::SourceProgram& program, const ir::CheckSite& check, const ir::Call& call) {
  if (call.position.file != check.position.file || !(call.position < check.position) ||
      call.callee.op() != ir::Op::function_address)
    return false;
  const SourceText text(program);
  const std::string_view rest = text.from(call.position);
  const std::size_t distance = rest.size() - text.from(check.position).size() + check.position.column - 1;
  std::set<ir::FunctionId> seen;
  return end_of_brackets(rest, call.position.column - 1, '(', ')') <= distance &&
         may_end_program(program, call.callee.id(), seen);
}

}  // namespace

std::string_view SourceText::from(const Position& position) const {
  const auto file = std::ranges::find(files_, position.file, &SourceFile::path);
  std::string_view text = file == files_.end() ? std::string_view() : file->text;
  for (unsigned line = 1; line < position.line && !text.empty(); ++line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return text;
}

std::string_view SourceText::line(const Position& position) const {
  const std::string_view text = from(position);
  return text.substr(0, text.find('\n'));
}

bool SourceText::mentions(std::string_view words) const {
  return std::ranges::any_of(files_, [&](const SourceFile& file) { return has(file.text, words); });
}

bool SourceText::marks(std::string_view name, std::initializer_list<std::string_view> words) const {
  for (const SourceFile& file : files_) {
    const std::string_view text = file.text;
    for (std::size_t at = find_name(text, name, 0); at != nowhere;) {
      const std::size_t start = text.rfind('\n', at) + 1;
      const std::size_t end = text.find('\n', at);
      const std::string_view line = text.substr(start, end - start);
      if (std::ranges::any_of(words, [&](std::string_view word) { return has(line, word); })) return true;
      at = find_name(text, name, end);
    }
  }
  return false;
}

std::string_view SourceText::body(std::string_view function) const {
  for (const SourceFile& file : files_) {
    const std::string_view text = file.text;
    for (std::size_t at = find_name(text, function, 0); at != nowhere;
         at = find_name(text, function, at + 1)) {
      const std::size_t open = text.find_first_not_of(" \t\r\n", at + function.size());
      if (open == nowhere || text[open] != '(') continue;
      const std::size_t brace = text.find_first_not_of(" \t\r\n", end_of_brackets(text, open, '(', ')'));
      if (brace != nowhere && text[brace] == '{')
        return text.substr(brace, end_of_brackets(text, brace, '{', '}') - brace);
    }
  }
  return {};
}

bool stops_natively(const ir::SourceProgram& program, const ir::CheckSite& check, const Story& story) {
  // The sanitizers run on no machine with a smaller `int`.
  if (!story.is_detectable || program.int_bytes != 4) return false;
  const SourceText text(program);
  if (check.kind == CheckKind::assertion &&
      (has(text.line(check.position), "@") || is_defused(text, text.line(check.position))))
    return false;
  // A real `va_list` is no pointer into an object of its own.
  const bool is_access =
      check.kind == CheckKind::null || check.kind == CheckKind::lifetime || check.kind == CheckKind::bounds;
  if (is_access && has(text.line(check.position), "va_arg")) return false;
  // ASan puts no guard beside these.
  if (const ir::Object* object = story.overrun == ir::none ? nullptr : &program.objects[story.overrun];
      object && object->storage == ir::Object::Storage::fixed && object->is_defined &&
      !object->name.empty() &&
      text.marks(object->name, {"weak", "WEAK", "section(", "hread_local", "__thread"}))
    return false;
  // Clang does not mark the end of a variable's scope if a jump may pass its declaration.
  if (story.scope_left_in != ir::none &&
      find_name(text.body(program.functions[story.scope_left_in].name), "goto", 0) != nowhere)
    return false;
  return std::ranges::none_of(story.next_calls,
                              [&](const ir::Call* call) { return is_overtaken(program, check, *call); });
}

}  // namespace stratify::refute
