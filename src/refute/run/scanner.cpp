#include "refute/run/scanner.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <string>

namespace stratify::refute {
namespace {

/// Past so many characters, a longer token is no progress.
constexpr std::size_t max_counted_characters = 12;

Value is_between(const Value& character, int low, int high) {
  return compute(ir::Op::logical_and, compute(ir::Op::less_equal, Value::of(low), character),
                 compute(ir::Op::less_equal, character, Value::of(high)));
}

bool consume(std::string_view& format, char character) {
  const bool is_there = format.starts_with(character);
  if (is_there) format.remove_prefix(1);
  return is_there;
}

template <typename Real>
Value real_of(const std::string& digits) {
  Real real = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), real);
  return error == std::errc() ? Value::of_real(real) : Value();
}

}  // namespace

bool Scanner::is_within(int low, int high) {
  const auto length = static_cast<std::uint32_t>(std::min(at_ - token_start_, max_counted_characters));
  return has_room() && decide_(is_between(text_[at_], low, high), token_ << 12 | length << 8 | (low & 255));
}

bool Scanner::accept(char character) {
  const auto byte = static_cast<unsigned char>(character);
  const bool is_there = is_within(byte, byte);
  at_ += is_there ? 1 : 0;
  return is_there;
}

void Scanner::skip_space() {
  while (peek() == ' ' || (peek() >= '\t' && peek() <= '\r')) ++at_;
}

// The test is made on the first space too, so that the search can put the token there.
void Scanner::skip_space_before(int low, int high) {
  is_within(low, high);
  skip_space();
}

void Scanner::start_field(std::size_t width) {
  token_start_ = at_;
  end_ = width == 0 ? SIZE_MAX : at_ + width;
}

Scanner::Match Scanner::read_integer(int base, Value& number) {
  const bool is_negative = accept('-');
  if (!is_negative && has_room() && peek() == '+') ++at_;
  const std::size_t first = at_;
  // A prefix that gives the base.
  if (const int next = peek() == '0' ? static_cast<int>(text_[at_ + 1].number.to_int64()) : 0;
      base == 0 ? std::isalnum(next) != 0 : base == 16 && (next == 'x' || next == 'X'))
    return Match::unclear;
  if (base == 0) base = 10;
  number = Value::of(0);
  for (;; ++at_) {
    int zero = '0';
    if (!is_within('0', base == 8 ? '7' : '9')) {
      if (base != 16) break;
      zero = is_within('a', 'f') ? 'a' - 10 : is_within('A', 'F') ? 'A' - 10 : 0;
      if (zero == 0) break;
    }
    number = compute(ir::Op::add, compute(ir::Op::multiply, number, Value::of(base)),
                     compute(ir::Op::subtract, text_[at_], Value::of(zero)));
  }
  if (is_negative) number = compute(ir::Op::subtract, Value::of(0), number);
  return at_ > first ? Match::yes : Match::no;
}

Scanner::Match Scanner::read_real(bool is_single, Value& number) {
  std::string digits = accept('-') ? "-" : "";
  if (digits.empty() && has_room() && peek() == '+') ++at_;
  const std::size_t first = at_;
  while (is_within('0', '9')) ++at_;
  const bool has_point = accept('.');
  while (has_point && is_within('0', '9')) ++at_;
  // An exponent, a hexadecimal number, an infinity or a NaN.
  if (has_room() && std::string_view("eExXiInN").find(peek()) != std::string_view::npos)
    return Match::unclear;
  if (at_ - first == (has_point ? 1 : 0)) return Match::no;
  for (std::size_t index = first; index < at_; ++index)
    digits += static_cast<char>(text_[index].number.to_int64());
  number = is_single ? real_of<float>(digits) : real_of<double>(digits);
  return Match::yes;
}

Scanner::Match Scanner::read_word(const std::function<bool()>& belongs, Text& word) {
  while (has_room() && belongs() && peek() != 0) word.push_back(text_[at_++]);
  return word.empty() ? Match::no : Match::yes;
}

/// Takes one conversion from the format, after its `%`.
Scanner::Match Scanner::convert(std::string_view& format, bool& is_stored) {
  is_stored = !consume(format, '*');
  std::size_t width = 0;
  format.remove_prefix(std::from_chars(format.data(), format.data() + format.size(), width).ptr -
                       format.data());
  consume(format, 'm');
  const std::size_t letters = format.find_first_not_of("hljztL");
  if (letters == std::string_view::npos) return Match::unclear;
  const char conversion = format[letters];
  format.remove_prefix(letters + 1);
  if (conversion != 'c' && conversion != '[')
    skip_space_before(conversion == 's' ? '!' : '0', conversion == 's' ? 255 : '9');
  start_field(conversion == 'c' && width == 0 ? 1 : width);

  Value number;
  Text word;
  Match match = Match::unclear;
  const auto is_among = [&](std::string_view some) {
    return some.find(conversion) != std::string_view::npos;
  };
  if (is_among("duioxX")) {
    match = read_integer(is_among("du") ? 10 : is_among("xX") ? 16 : conversion == 'o' ? 8 : 0, number);
  } else if (is_among("efgEFG")) {
    match = read_real(letters == 0, number);
  } else if (letters == 0 && conversion == 's') {
    match = read_word(
        [&] { return is_within('!', 255) || (peek() != ' ' && (peek() < '\t' || peek() > '\r')); }, word);
  } else if (letters == 0 && conversion == 'c' && width <= 1) {
    match = read_word([] { return true; }, word);
  } else if (letters == 0 && conversion == '[') {
    const bool is_negated = consume(format, '^');
    const std::string_view set = format.substr(0, format.find(']', 1));
    if (set.size() == format.size()) return Match::unclear;
    format.remove_prefix(set.size() + 1);
    const auto belongs = [&] {
      for (std::size_t index = 0; index < set.size(); ++index) {
        const auto low = static_cast<unsigned char>(set[index]);
        if (index + 2 < set.size() && set[index + 1] == '-') index += 2;
        if (is_within(low, static_cast<unsigned char>(set[index]))) return !is_negated;
      }
      return is_negated;
    };
    match = read_word(belongs, word);
  }
  if (match != Match::yes || !is_stored) return match;
  if (word.empty()) choices_.numbers.push_back(std::move(number));
  if (!word.empty() && conversion != 'c') choices_.counts.push_back(Value::of(word.size()));
  if (!word.empty()) choices_.words.push_back(std::move(word));
  return match;
}

Choices Scanner::scan(std::string_view format) && {
  int stored = 0;
  bool has_converted = false;
  while (!format.empty()) {
    const char next = format.front();
    format.remove_prefix(1);
    if (std::isspace(static_cast<unsigned char>(next))) {
      skip_space();
      continue;
    }
    ++token_;
    start_field(0);
    bool is_stored = false;
    const Match match = next == '%' ? convert(format, is_stored) : accept(next) ? Match::yes : Match::no;
    if (match == Match::unclear) return {};
    if (match == Match::no) {
      const bool has_run_out = stored == 0 && peek() == 0;
      if (has_run_out && (has_converted || at_ != token_start_)) return {};
      if (has_run_out) stored = -1;
      break;
    }
    has_converted = has_converted || next == '%';
    stored += is_stored ? 1 : 0;
  }
  choices_.counts.push_front(Value::of(stored));
  return std::move(choices_);
}

Choices Scanner::parse_real(bool is_single, bool gives_end) && {
  skip_space_before('0', '9');
  start_field(0);
  Value number = Value::of_real(0);
  const Match match = read_real(is_single, number);
  if (match == Match::unclear) return {};
  if (gives_end) choices_.counts.push_back(Value::of(match == Match::yes ? at_ : 0));
  choices_.numbers.push_back(std::move(number));
  return std::move(choices_);
}

}  // namespace stratify::refute
