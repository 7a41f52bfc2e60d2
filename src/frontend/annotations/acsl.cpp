#include "frontend/annotations/acsl.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>
#include <span>
#include <utility>

namespace stratify::frontend {
namespace {

constexpr unsigned max_depth = 100;
/// A chain repeats its inner operands, so nested chains could grow exponentially.
constexpr std::size_t max_length = 1 << 16;
constexpr std::size_t max_words = 1 << 13;
/// Each pair of the ranges of a `\separated` is checked.
constexpr std::size_t max_ranges = 32;

using Words = std::span<const std::string_view>;

bool is_among(std::string_view word, std::initializer_list<std::string_view> list) {
  return std::ranges::find(list, word) != list.end();
}

bool is_word_character(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

/// Of a character constant such as `'a'`, `'\''` or `'\x7f'`; 1 for a stray quote.
std::size_t character_length(std::string_view text) {
  const bool is_escaped = text.starts_with("'\\");
  std::size_t close = is_escaped ? 3 : 2;
  while (is_escaped && close < text.size() && is_word_character(text[close])) ++close;
  const bool is_valid = close < text.size() && text[close] == '\'' && text[1] != '\'' &&
                        std::isprint(static_cast<unsigned char>(text[is_escaped ? 2 : 1])) != 0;
  return is_valid ? close + 1 : 1;
}

std::size_t word_length(std::string_view text) {
  static constexpr auto operators = std::to_array<std::string_view>(
      {"<==>", "==>", "<=", ">=", "==", "!=", "&&", "||", "^^", "<<", ">>", "->", "++", "--", ".."});
  if (text[0] == '\'') return character_length(text);
  if (is_word_character(text[0]) || text[0] == '\\') {
    const bool is_number = std::isdigit(static_cast<unsigned char>(text[0])) != 0;
    const auto continues_number = [&](std::size_t i) {
      if (text[i] == '.') return !text.substr(i).starts_with("..");
      return (text[i] == '-' || text[i] == '+') && (text[i - 1] == 'e' || text[i - 1] == 'E');
    };
    std::size_t length = 1;
    while (length < text.size() &&
           (is_word_character(text[length]) || (is_number && continues_number(length))))
      ++length;
    return length;
  }
  for (const std::string_view symbol : operators)
    if (text.starts_with(symbol)) return symbol.size();
  return 1;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    std::size_t length = 1;
    if (text.starts_with("//")) {
      length = std::min(text.find('\n'), text.size());
    } else if (text[0] != '@' && std::isspace(static_cast<unsigned char>(text[0])) == 0) {
      length = word_length(text);
      words.push_back(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  return words;
}

std::string as_written(Words words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && words[i - 1].end() != words[i].begin()) text += ' ';
    text += words[i];
  }
  return text;
}

/// The index of the first `word` outside all brackets, or the size.
std::size_t find_outside(Words words, std::string_view word) {
  int depth = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (depth == 0 && words[i] == word) return i;
    depth +=
        static_cast<int>(is_among(words[i], {"(", "["})) - static_cast<int>(is_among(words[i], {")", "]"}));
  }
  return words.size();
}

std::vector<Words> split_at_commas(Words words) {
  std::vector<Words> parts;
  for (std::size_t comma = 0; (comma = find_outside(words, ",")) < words.size();
       words = words.subspan(comma + 1))
    parts.push_back(words.first(comma));
  parts.push_back(words);
  return parts;
}

/// The index of the bracket that the last word closes, or the size.
std::size_t last_opening(Words words) {
  int depth = 0;
  for (std::size_t i = words.size(); i-- > 0;) {
    depth +=
        static_cast<int>(is_among(words[i], {")", "]"})) - static_cast<int>(is_among(words[i], {"(", "["}));
    if (depth <= 0) return is_among(words[i], {"(", "["}) && depth == 0 ? i : words.size();
  }
  return words.size();
}

Words without_brackets(Words words) {
  for (unsigned depth = 0; depth < max_depth && words.size() > 2 && words[0] == "(" && words.back() == ")" &&
                           last_opening(words) == 0;
       ++depth)
    words = words.subspan(1, words.size() - 2);
  return words;
}

/// Rewrites a predicate as C by recursive descent over the operators that bind less tightly than arithmetic.
class Rewriter {
 public:
  explicit Rewriter(Clause::Kind kind) : kind_(kind) {}

  std::optional<std::string> run(Words words) {
    require(words.size() <= max_words);
    std::string text = kind_ == Clause::Kind::frame ? frame(words) : whole(words);
    if (failed_ || text.size() > max_length) return std::nullopt;
    return text;
  }

  std::vector<std::string> olds;

 private:
  std::string whole(Words words) {
    const Words outer = std::exchange(words_, words);
    const std::size_t place = std::exchange(next_, 0);
    std::string text = nested(&Rewriter::conditional);
    require(next_ == words_.size());
    words_ = outer;
    next_ = place;
    return "(" + text + ")";
  }

  /// For `p + (a .. b)`, `&p[a .. b]` or a pointer. A frame names the elements, and may leave a bound out.
  std::string range(Words words, bool is_element) {
    words = without_brackets(words);
    const std::size_t open = last_opening(words);
    const Words inside = open < words.size() ? words.subspan(open + 1, words.size() - open - 2) : Words();
    const std::size_t dots = find_outside(inside, "..");
    if (is_element && !words.empty() && words[0] == "*") return range(words.subspan(1), false);
    if (dots == inside.size()) return (is_element ? "&" : "") + whole(words) + ", 0, 0";
    const bool is_index = words[open] == "[";
    const std::size_t first = is_index && !is_element ? 1 : 0;
    const std::size_t end = is_index ? open : open - 1;
    require(open > 0 && (is_index ? is_element || words[0] == "&" : !is_element && words[end] == "+") &&
            first < end);
    if (failed_) return "";
    const std::string pointer = whole(words.subspan(first, end - first));
    if (kind_ == Clause::Kind::frame && (dots == 0 || dots + 1 == inside.size()))
      return pointer + ", 0, __stratify_all";
    const std::string low = whole(inside.first(dots));
    return pointer + ", " + low + ", " + whole(inside.subspan(dots + 1));
  }

  std::string frame(Words words) {
    std::string text = "__stratify_assigns(0";
    const std::vector<Words> parts = split_at_commas(words.first(find_outside(words, "\\from")));
    require(parts.size() <= max_ranges);
    for (const Words part : parts)
      if (!failed_ && !(part.size() == 1 && is_among(part[0], {"\\nothing", "\\result"})))
        text += ", " + range(part, true);
    return text + ")";
  }

  /// The arguments in the brackets that come next.
  std::vector<Words> arguments(std::size_t least, std::size_t most) {
    require(accept("("));
    const Words rest = words_.subspan(next_);
    const std::size_t close = failed_ ? rest.size() : find_outside(rest, ")");
    require(close < rest.size());
    if (failed_) return {};
    next_ += close + 1;
    std::vector<Words> parts = split_at_commas(rest.first(close));
    require(least <= parts.size() && parts.size() <= most);
    return failed_ ? std::vector<Words>() : parts;
  }

  std::string on_memory(std::string_view name) {
    require(kind_ != Clause::Kind::assertion);
    const bool is_list = name == "separated";
    std::string text = "__stratify_" + std::string(name) + "(0";
    for (const Words part : arguments(is_list ? 2 : 1, is_list ? max_ranges : 1))
      text += ", " + range(part, false);
    return text + ")";
  }

  std::string old_value(bool has_label) {
    require(kind_ == Clause::Kind::postcondition && !is_in_old_);
    const std::vector<Words> parts = arguments(has_label ? 2 : 1, has_label ? 2 : 1);
    require(!failed_ && (!has_label || (parts[1].size() == 1 && is_among(parts[1][0], {"Pre", "Old"}))));
    if (failed_) return "";
    is_in_old_ = true;
    olds.push_back(whole(parts[0]));
    is_in_old_ = false;
    return "__stratify_old" + std::to_string(olds.size() - 1);
  }

  std::string extreme(std::string_view comparison) {
    const std::vector<Words> parts = arguments(2, 2);
    if (failed_) return "";
    const std::string a = whole(parts[0]);
    const std::string b = whole(parts[1]);
    if (failed_) return "";
    return "(" + a + std::string(comparison) + b + " ? " + a + " : " + b + ")";
  }

  std::string_view peek() const { return failed_ || next_ == words_.size() ? "" : words_[next_]; }

  bool accept(std::string_view word) {
    if (peek() != word) return false;
    ++next_;
    return true;
  }

  void require(bool condition) { failed_ = failed_ || !condition; }

  std::string nested(std::string (Rewriter::*rule)()) {
    require(++depth_ <= max_depth);
    std::string text = failed_ ? "" : (this->*rule)();
    require(text.size() <= max_length);
    --depth_;
    return failed_ ? "" : text;
  }

  std::string conditional() {
    std::string text = equivalence();
    if (!accept("?")) return text;
    text += " ? " + nested(&Rewriter::conditional);
    require(accept(":"));
    return text + " : " + nested(&Rewriter::conditional);
  }

  std::string equivalence() { return compare_truths("<==>", "==", &Rewriter::implication); }

  std::string implication() {
    std::string premise = sequence({"||"}, &Rewriter::exclusion);
    if (!accept("==>")) return premise;
    return "(!(" + premise + ") || (" + nested(&Rewriter::implication) + "))";
  }

  std::string exclusion() { return compare_truths("^^", "!=", &Rewriter::conjunction); }

  std::string conjunction() { return sequence({"&&", "|", "^", "&"}, &Rewriter::chain); }

  std::string compare_truths(std::string_view symbol, std::string_view comparison,
                             std::string (Rewriter::*rule)()) {
    std::string text = (this->*rule)();
    while (accept(symbol)) {
      text.insert(0, "(!(")
          .append(") ")
          .append(comparison)
          .append(" !(")
          .append((this->*rule)())
          .append("))");
      require(text.size() <= max_length);
    }
    return text;
  }

  /// Operators that mean what they do in C.
  std::string sequence(std::initializer_list<std::string_view> symbols, std::string (Rewriter::*rule)()) {
    std::string text = (this->*rule)();
    while (is_among(peek(), symbols)) {
      text.append(" ").append(words_[next_++]).append(" ");
      text += (this->*rule)();
    }
    return text;
  }

  /// `a <= b < c` is `a <= b && b < c`. A chain runs one way, and has no `!=`.
  std::string chain() {
    std::string left = term();
    std::string text;
    std::string directions;
    while (is_among(peek(), {"<", "<=", ">", ">=", "==", "!="})) {
      const std::string_view symbol = words_[next_++];
      std::string right = term();
      text.append(text.empty() ? "" : " && ")
          .append(left)
          .append(" ")
          .append(symbol)
          .append(" ")
          .append(right);
      directions += symbol[0];
      left = std::move(right);
    }
    if (directions.size() <= 1) return directions.empty() ? left : text;
    const auto has = [&](char direction) { return directions.find(direction) != std::string::npos; };
    require(!has('!') && !(has('<') && has('>')));
    return "(" + text + ")";
  }

  std::string term() {
    std::string text;
    if (accept("&")) text = "&";
    while (!is_among(peek(), {"",   ")", "]", ",", "?", ":",  "<==>", "==>", "||", "^^",
                              "&&", "|", "^", "&", "<", "<=", ">",    ">=",  "==", "!="})) {
      if (!text.empty()) text += ' ';
      text += atom();
      require(text.size() <= max_length);
    }
    require(!text.empty());
    return text;
  }

  std::string atom() {
    const std::string_view word = words_[next_++];
    if (word == "(") return group("(", ")");
    if (word == "[") return group("[", "]");
    if (word == "\\true") return "1";
    if (word == "\\false") return "0";
    if (word == "\\null") return "((void*)0)";
    if (word == "\\result") {
      require(kind_ == Clause::Kind::postcondition && !is_in_old_);
      return "__stratify_result";
    }
    if (word == "\\old" || word == "\\at") return old_value(word == "\\at");
    if (word == "\\min" || word == "\\max") return extreme(word == "\\min" ? " < " : " > ");
    if (is_among(word, {"\\valid", "\\valid_read", "\\initialized", "\\separated", "\\freeable"}))
      return on_memory(word.substr(1));
    if (is_among(word, {"valid_string", "valid_read_string", "strlen"}) && peek() == "(")
      return on_memory(word);
    require(is_word_character(word[0]) || (word[0] == '\'' && word.size() > 2) ||
            is_among(word, {"+", "-", "*", "/", "%", "<<", ">>", "!", "~", ".", "->"}));
    return std::string(word);
  }

  std::string group(std::string text, std::string_view close) {
    text += nested(&Rewriter::conditional);
    while (accept(",")) text += ", " + nested(&Rewriter::conditional);
    require(accept(close));
    return text.append(close);
  }

  Clause::Kind kind_;
  Words words_;
  bool is_in_old_ = false;
  std::size_t next_ = 0;
  unsigned depth_ = 0;
  bool failed_ = false;
};

/// The index of the `;` that ends the first clause. Each binder has a `;` of its own.
std::size_t clause_length(Words words) {
  std::size_t binders = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (is_among(words[i], {"\\forall", "\\exists", "\\let", "\\lambda"})) ++binders;
    if (words[i] == ";" && binders-- == 0) return i;
  }
  return words.size();
}

Clause parse_clause(Words words, std::string_view comment) {
  Clause clause{.begin = static_cast<std::size_t>(words.front().begin() - comment.begin()),
                .end = static_cast<std::size_t>(words.back().end() - comment.begin()),
                .text = as_written(words)};
  using Kind = Clause::Kind;
  static constexpr std::array<std::string_view, 4> keywords{"assert", "requires", "ensures", "assigns"};
  const auto kind = static_cast<Kind>(std::ranges::find(keywords, words[0]) - keywords.begin());
  clause.is_frame = kind == Kind::frame;
  if (kind == Kind::other) return clause;
  Words predicate = words.subspan(1);
  while (predicate.size() > 2 && is_word_character(predicate[0][0]) && predicate[1] == ":")
    predicate = predicate.subspan(2);
  Rewriter rewriter(kind);
  if (std::optional<std::string> condition = rewriter.run(predicate)) {
    clause.kind = kind;
    clause.condition = std::move(*condition);
    clause.olds = std::move(rewriter.olds);
    clause.text = as_written(without_brackets(predicate));
  }
  return clause;
}

}  // namespace

std::vector<Clause> parse_annotation(std::string_view comment) {
  if (!comment.starts_with("//@") && !comment.starts_with("/*@")) return {};
  std::string_view body = comment.substr(3);
  if (comment[1] == '*' && body.ends_with("*/")) body.remove_suffix(2);
  // Doxygen marks its groups in the same way.
  if (body.starts_with('{') || body.starts_with('}')) return {};

  const std::vector<std::string_view> all = split_words(body);
  std::vector<Clause> clauses;
  for (Words words = all; !words.empty();) {
    // What follows these holds only in some cases, or is not part of the program.
    const bool takes_rest = is_among(words[0], {"behavior", "ghost", "axiomatic", "for"});
    const std::size_t length = takes_rest ? words.size() : clause_length(words);
    if (length > 0) clauses.push_back(parse_clause(words.first(length), comment));
    words = words.subspan(std::min(length + 1, words.size()));
  }
  return clauses;
}

}  // namespace stratify::frontend
