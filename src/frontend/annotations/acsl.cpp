#include "frontend/annotations/acsl.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <optional>
#include <span>

namespace stratify::frontend {
namespace {

constexpr unsigned max_depth = 100;
/// A chain repeats its inner operands, so nested chains could grow exponentially.
constexpr std::size_t max_length = 1 << 16;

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

/// Rewrites a predicate as C by recursive descent over the operators that bind less tightly than arithmetic.
class Rewriter {
 public:
  explicit Rewriter(Words words) : words_(words) {}

  std::optional<std::string> run() {
    std::string text = conditional();
    if (failed_ || next_ != words_.size()) return std::nullopt;
    return text;
  }

 private:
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
    return text;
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

  Words words_;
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
  if (!is_among(words[0], {"assert", "requires"})) return clause;
  Words predicate = words.subspan(1);
  while (predicate.size() > 2 && is_word_character(predicate[0][0]) && predicate[1] == ":")
    predicate = predicate.subspan(2);
  if (std::optional<std::string> condition = Rewriter(predicate).run()) {
    clause.kind = words[0] == "assert" ? Clause::Kind::assertion : Clause::Kind::precondition;
    clause.condition = std::move(*condition);
    const bool is_bracketed = predicate.front() == "(" && predicate.back() == ")";
    if (is_bracketed && Rewriter(predicate.subspan(1, predicate.size() - 2)).run())
      predicate = predicate.subspan(1, predicate.size() - 2);
    clause.text = as_written(predicate);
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
