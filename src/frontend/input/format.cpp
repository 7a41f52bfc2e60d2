#include "frontend/input/format.h"

#include <charconv>
#include <cstdint>
#include <set>

namespace stratify::frontend {
namespace {

class FormatReader {
 public:
  FormatReader(std::string_view text, bool is_scan) : text_(text), is_scan_(is_scan) {}

  std::optional<Format> run() {
    Format format;
    while (!text_.empty()) {
      if (!accept("%") || text_.starts_with('%')) {
        ++format.plain_characters;
        text_.remove_prefix(1);
      } else if (!read(format.directives.emplace_back())) {
        return std::nullopt;
      }
    }
    // `printf` cannot step over an argument whose type no conversion gives.
    const bool has_gap = !is_scan_ && !numbered_.empty() && *numbered_.rbegin() >= numbered_.size();
    if (has_gap || (!numbered_.empty() && next_argument_ > 0)) return std::nullopt;
    return format;
  }

 private:
  bool accept(std::string_view word) {
    if (!text_.starts_with(word)) return false;
    text_.remove_prefix(word.size());
    return true;
  }

  std::string_view accept_any(std::string_view characters) {
    const std::string_view run = text_.substr(0, text_.find_first_not_of(characters));
    text_.remove_prefix(run.size());
    return run;
  }

  /// A number that is too large is left in the text, where it is not a valid conversion.
  std::optional<std::size_t> number() {
    std::int32_t value = 0;
    if (text_.starts_with('-')) return std::nullopt;
    const auto [end, error] = std::from_chars(text_.data(), text_.data() + text_.size(), value);
    if (error != std::errc()) return std::nullopt;
    text_.remove_prefix(end - text_.data());
    return value;
  }

  /// As in `2$`.
  std::optional<std::size_t> position() {
    const std::string_view start = text_;
    if (const std::optional<std::size_t> value = number(); value > 0 && accept("$")) return *value - 1;
    text_ = start;
    return std::nullopt;
  }

  std::size_t take(std::optional<std::size_t> position) {
    if (!position) return next_argument_++;
    numbered_.insert(*position);
    return *position;
  }

  bool read(Directive& directive) {
    const std::optional<std::size_t> own = position();
    directive.flags = accept_any(is_scan_ ? "*'I" : "-+ #0'I");
    if (!is_scan_ && accept("*")) {
      directive.width_argument = take(position());
    } else {
      directive.width = number();
    }
    if (!is_scan_ && accept(".")) {
      if (accept("*")) {
        directive.precision_argument = take(position());
      } else {
        directive.precision = number().value_or(0);
      }
    }
    if (is_scan_ && accept("m")) directive.flags += 'm';
    for (const std::string_view length : {"hh", "h", "ll", "l", "L", "q", "j", "z", "Z", "t", "w8", "w16",
                                          "w32", "w64", "wf8", "wf16", "wf32", "wf64"}) {
      if (directive.length.empty() && accept(length)) directive.length = length;
    }
    if (!read_conversion(directive)) return false;
    if (directive.conversion != 'm' && !directive.has_flag("*")) directive.argument = take(own);
    return true;
  }

  bool read_conversion(Directive& directive) {
    if (text_.empty()) return false;
    directive.conversion = text_[0];
    if (!directive.is_among(is_scan_ ? "diouxXbaAeEfFgGcCsSpn[" : "diouxXbBaAeEfFgGcCsSpnm")) return false;
    std::size_t last = 0;
    if (directive.conversion == '[') last = text_.find(']', text_.starts_with("[^") ? 3 : 2);
    if (last == std::string_view::npos) return false;
    text_.remove_prefix(last + 1);
    if (directive.is_among("CS")) {
      directive.conversion = directive.conversion == 'C' ? 'c' : 's';
      directive.length = "l";
    }
    return !is_scan_ || (directive.width != 0 && (!directive.has_flag("m") || directive.is_among("cs[")));
  }

  std::string_view text_;
  bool is_scan_;
  std::size_t next_argument_ = 0;
  std::set<std::size_t> numbered_;
};

}  // namespace

std::optional<Format> parse_format(std::string_view text, bool is_scan) {
  return FormatReader(text.substr(0, text.find('\0')), is_scan).run();
}

}  // namespace stratify::frontend
