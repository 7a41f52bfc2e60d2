#include "frontend/input/format.h"

#include <charconv>
#include <cstdint>

namespace stratify::frontend {
namespace {

bool consume(std::string_view& text, char wanted) {
  if (!text.starts_with(wanted)) return false;
  text.remove_prefix(1);
  return true;
}

std::string_view consume_any(std::string_view& text, std::string_view characters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(run.size());
  return run;
}

/// A number that is too large is left in `text`, where it is not a valid conversion.
std::optional<std::size_t> consume_number(std::string_view& text) {
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

std::optional<Directive> consume_conversion(std::string_view& text, bool is_scan) {
  Directive directive;
  if (!is_scan)
    directive.may_have_prefix = consume_any(text, "-+ #0").find_first_of("+ #") != std::string_view::npos;
  directive.has_star_width = consume(text, '*');
  directive.width = consume_number(text);
  if (!is_scan && consume(text, '.')) {
    directive.has_star_precision = consume(text, '*');
    if (!directive.has_star_precision) directive.precision = consume_number(text).value_or(0);
  }
  directive.length = consume_any(text, "hljztLq");
  const std::string_view valid = is_scan ? "diouxXaAeEfFgGcspn[" : "diouxXaAeEfFgGcspn";
  if (text.empty() || valid.find(text[0]) == std::string_view::npos) return std::nullopt;
  directive.conversion = text[0];
  std::size_t last = 0;
  if (directive.conversion == '[') last = text.find(']', text.starts_with("[^") ? 3 : 2);
  if (last == std::string_view::npos) return std::nullopt;
  text.remove_prefix(last + 1);
  const bool is_wide = !directive.length.empty() &&
                       std::string_view("cs[").find(directive.conversion) != std::string_view::npos;
  if (is_wide || (is_scan && directive.width == 0)) return std::nullopt;
  return directive;
}

}  // namespace

std::optional<std::vector<Directive>> parse_format(std::string_view format, bool is_scan) {
  format = format.substr(0, format.find('\0'));
  std::vector<Directive> directives;
  while (!format.empty()) {
    if (!consume(format, '%') || format.starts_with('%')) {
      format.remove_prefix(1);
      directives.emplace_back();
    } else if (std::optional<Directive> directive = consume_conversion(format, is_scan)) {
      directives.push_back(std::move(*directive));
    } else {
      return std::nullopt;
    }
  }
  return directives;
}

}  // namespace stratify::frontend
