#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>

#include "report/files.h"
#include "report/formats.h"
#include "report/strings.h"

namespace stratify::report {
namespace {

/// C has no literal beyond `long long`, so a longer one is computed from its digits.
std::string wide_literal(std::string_view digits, std::string_view wide_type) {
  constexpr std::size_t most = 18;
  if (digits.size() <= most) return fmt::format("({}){}", wide_type, digits);
  std::string_view low = digits.substr(digits.size() - most);
  low.remove_prefix(std::min(low.find_first_not_of('0'), most - 1));
  return fmt::format("({} * 1{:0<{}} + {})", wide_literal(digits.substr(0, digits.size() - most), wide_type),
                     "", most, low);
}

/// Whether the text ends like "1e-" does.
bool is_exponent(std::string_view text) { return text.ends_with("e-") || text.ends_with("e+"); }

/// By the usual names, of which validators know ILP32 and LP64.
std::string data_model(const Results& target) {
  const unsigned int_bits = 8 * target.int_bytes, long_bits = 8 * target.long_bytes,
                 pointer_bits = 8 * target.pointer_bytes;
  if (int_bits == pointer_bits && long_bits == pointer_bits) return fmt::format("ILP{}", pointer_bits);
  if (int_bits == 32 && pointer_bits == 64) return long_bits == 64 ? "LP64" : "LLP64";
  if (long_bits == pointer_bits) return fmt::format("I{}LP{}", int_bits, pointer_bits);
  if (int_bits == pointer_bits) return fmt::format("IP{}L{}", int_bits, long_bits);
  return fmt::format("I{}L{}P{}", int_bits, long_bits, pointer_bits);
}

/// Our facts are over the mathematical integers and a witness's are over C's, so each integer operand and
/// literal is cast to a type in which the arithmetic is exact.
std::string widened(std::string_view fact, const std::vector<Operand>& operands, std::string_view wide_type) {
  std::string result;
  while (!fact.empty()) {
    const Operand* longest = nullptr;
    for (const Operand& operand : operands) {
      const std::size_t size = operand.text.size();
      const bool matches =
          fact.starts_with(operand.text) && (size == fact.size() || !is_identifier_character(fact[size]));
      if (matches && (!longest || size > longest->text.size())) longest = &operand;
    }
    if (longest && longest->is_integer) result += fmt::format("({})", wide_type);
    const std::size_t word = std::ranges::find_if_not(fact, is_identifier_character) - fact.begin();
    const std::size_t length = longest ? longest->text.size() : std::max<std::size_t>(word, 1);
    const std::string_view token = fact.substr(0, length);
    const bool is_part_of_real =
        result.ends_with('.') || fact.substr(length).starts_with('.') || is_exponent(result);
    const bool is_literal =
        !longest && !is_part_of_real && token.find_first_not_of("0123456789") == std::string_view::npos;
    result += is_literal ? wide_literal(token, wide_type) : token;
    fact.remove_prefix(length);
  }
  return result;
}

/// The start of the statement that follows `do`, if only blanks lie between.
std::optional<Position> body_of_do(const Sources& sources, Position position) {
  position.column += 2;
  for (const char character : sources.from(position)) {
    if (character == '/' || character == '#') break;
    if (character == '\n') {
      position = {position.file, position.line + 1, 1};
    } else if (character == ' ' || character == '\t') {
      ++position.column;
    } else {
      return position;
    }
  }
  return std::nullopt;
}

std::string entry_for(const Report& report, const FunctionResult& function, const LoopResult& loop) {
  const std::string_view keyword = report.sources.loop_keyword(loop.position);
  // A witness's loop invariant holds before the condition; ours, of a `do`, holds where the body starts.
  const std::optional<Position> place =
      keyword == "do" ? body_of_do(report.sources, loop.position) : loop.position;
  if (keyword.empty() || !place || loop.invariant.empty()) return {};
  const std::string_view wide_type = report.results.pointer_bytes == 8 ? "__int128" : "long long";
  return fmt::format(
      "    - invariant:\n"
      "        type: {}\n"
      "        location:\n"
      "          file_name: {}\n"
      "          line: {}\n"
      "          column: {}\n"
      "          function: {}\n"
      "        value: {}\n"
      "        format: c_expression\n",
      keyword == "do" ? "location_invariant" : "loop_invariant", in_quotes(place->file), place->line,
      report.sources.character_column(*place), in_quotes(function.name),
      in_quotes(widened(conjunction(loop.invariant), loop.operands, wide_type)));
}

/// Follows the convention of reproducible builds.
std::time_t creation_time() {
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  return fixed ? std::strtoul(fixed, nullptr, 10) % (1UL << 34) : std::time(nullptr);
}

/// In the layout of a random UUID, but drawn from the content.
std::string uuid_of(std::string_view content) {
  const std::string hash = sha256(content);
  return fmt::format("{}-{}-4{}-8{}-{}", hash.substr(0, 8), hash.substr(8, 4), hash.substr(12, 3),
                     hash.substr(15, 3), hash.substr(18, 12));
}

}  // namespace

std::string to_witness(const Report& report) {
  std::string content;
  for (const FunctionResult& function : report.results.functions) {
    for (const LoopResult& loop : function.loops) content += entry_for(report, function, loop);
  }
  std::string files;
  std::string hashes;
  for (const SourceFile& file : report.results.files) {
    files += fmt::format("        - {}\n", in_quotes(file.path));
    hashes += fmt::format("        {}: \"{}\"\n", in_quotes(file.path), sha256(read_file(file.path)));
  }
  return fmt::format(
      "- entry_type: invariant_set\n"
      "  metadata:\n"
      "    format_version: \"2.0\"\n"
      "    uuid: \"{}\"\n"
      "    creation_time: \"{:%Y-%m-%dT%H:%M:%SZ}\"\n"
      "    producer:\n"
      "      name: Stratify\n"
      "      version: \"{}\"\n"
      "    task:\n"
      "      input_files:\n{}"
      "      input_file_hashes:\n{}"
      "      specification: \"CHECK( init(main()), LTL(G ! call(reach_error())) )\"\n"
      "      data_model: {}\n"
      "      language: C\n"
      "  content:{}\n{}",
      uuid_of(hashes + content), fmt::gmtime(creation_time()), report.version, files, hashes,
      data_model(report.results), content.empty() ? " []" : "", content);
}

}  // namespace stratify::report
