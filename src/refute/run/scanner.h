#pragma once

#include <deque>
#include <functional>
#include <string_view>
#include <vector>

#include "refute/run/value.h"

namespace stratify::refute {

/// The bytes of a string, with its zero.
using Text = std::vector<Value>;

/// What a library function really does at the choices of its model. Each list is in the order in which the
/// model asks.
struct Choices {
  std::deque<Value> counts;   ///< For the choices within a range.
  std::deque<Value> numbers;  ///< For those of any value of a type.
  std::deque<Text> words;     ///< For those of some bytes.
};

template <typename Item>
Item take_first(std::deque<Item>& items) {
  Item first = std::move(items.front());
  items.pop_front();
  return first;
}

/// Parses as `sscanf` and `strtod` do. It makes no choice where libraries or locales differ.
class Scanner {
 public:
  /// Gives the truth of a condition on the text. `step` tells how far the parse has come.
  using Decide = std::function<bool(const Value& condition, std::uint32_t step)>;

  Scanner(Text text, Decide decide) : text_(std::move(text)), decide_(std::move(decide)) {}

  Choices scan(std::string_view format) &&;
  Choices parse_real(bool is_single, bool gives_end) &&;

 private:
  enum class Match { yes, no, unclear };

  char peek() const { return static_cast<char>(text_[at_].number.to_int64()); }
  bool is_within(int low, int high);
  bool accept(char character);
  void skip_space();
  void skip_space_before(int low, int high);
  void start_field(std::size_t width);
  bool has_room() const { return at_ < end_; }
  Match read_integer(int base, Value& number);
  Match read_real(bool is_single, Value& number);
  Match read_word(const std::function<bool()>& belongs, Text& word);
  Match convert(std::string_view& format, bool& is_stored);

  Text text_;
  Decide decide_;
  Choices choices_;
  std::size_t at_ = 0;
  std::size_t end_ = SIZE_MAX;  ///< Of the field.
  std::uint32_t token_ = 0;
  std::size_t token_start_ = 0;
};

}  // namespace stratify::refute
