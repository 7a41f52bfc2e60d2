#pragma once

#include <boost/container/small_vector.hpp>

#include "values/linear/term.h"

namespace stratify::values {

/// A sum of multiples of terms, and a constant. All operations need forms that are small, and then cannot
/// overflow.
class Form {
 public:
  struct Entry {
    Term term;
    std::int64_t factor;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };
  static constexpr std::int64_t largest_factor = 1 << 16;
  static constexpr std::size_t most_terms = 6;

  Form() = default;
  explicit Form(Wide constant) : constant_(constant) {}
  explicit Form(Term term) : entries_{{term, 1}}, marks_(term.mark()) {}

  /// `a * x + b * y`, for factors up to the largest.
  static Form combine(std::int64_t a, const Form& x, std::int64_t b, const Form& y);
  friend Form operator+(const Form& x, const Form& y) { return combine(1, x, 1, y); }
  friend Form operator-(const Form& x, const Form& y) { return combine(1, x, -1, y); }
  friend Form operator*(const Form& x, std::int64_t factor) { return combine(factor, x, 0, {}); }
  Form operator-() const { return *this * -1; }
  friend Form operator+(Form x, Wide amount) { return x.constant_ += amount, x; }
  friend Form operator-(Form x, Wide amount) { return x.constant_ -= amount, x; }

  /// In order of their terms.
  std::span<const Entry> entries() const { return {entries_.data(), entries_.size()}; }
  std::size_t size() const { return entries_.size(); }
  Wide constant() const { return constant_; }
  std::uint64_t marks() const { return marks_; }
  std::int64_t factor_of(Term term) const {
    if ((marks_ & term.mark()) == 0) return 0;
    const auto found = std::ranges::find(entries_, term, &Entry::term);
    return found == entries_.end() ? 0 : found->factor;
  }
  bool is_small() const;
  bool is_parallel_to(const Form& other) const {
    return marks_ == other.marks_ && entries_ == other.entries_;
  }
  bool is_opposite_to(const Form& other) const;

  /// A positive multiple of this, plus the multiple of `other` that cancels the term.
  Form without(Term term, const Form& other) const;
  /// The greatest common divisor of the factors.
  std::int64_t divisor() const;
  /// By a common divisor of the factors. The constant is rounded down.
  void divide(std::int64_t divisor);
  /// Its least value where each term ranges on its own.
  Wide least(const Spans& spans) const;

  friend bool operator==(const Form& a, const Form& b) {
    return a.constant_ == b.constant_ && a.is_parallel_to(b);
  }

 private:
  Wide constant_ = 0;
  boost::container::small_vector<Entry, 4> entries_;
  std::uint64_t marks_ = 0;
};

/// A form is not negative, unless one of the flags says otherwise.
struct Fact {
  Form form;
  bool is_equality = false;     ///< It is zero.
  bool is_disequality = false;  ///< It is not zero. That helps once other facts put zero at its edge.

  Fact with(Form other) const { return {std::move(other), is_equality, is_disequality}; }

  friend bool operator==(const Fact&, const Fact&) = default;
};

}  // namespace stratify::values
