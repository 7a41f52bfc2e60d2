#include "values/linear/form.h"

#include <numeric>

namespace stratify::values {

Form Form::combine(std::int64_t a, const Form& x, std::int64_t b, const Form& y) {
  Form sum(a * x.constant_ + b * y.constant_);
  const auto add = [&](Term term, std::int64_t factor) {
    if (factor == 0) return;
    sum.entries_.push_back({term, factor});
    sum.marks_ |= term.mark();
  };
  const auto* other = y.entries_.data();
  const auto* const end = other + y.size();
  for (const auto& [term, factor] : x.entries_) {
    for (; other != end && other->term < term; ++other) add(other->term, b * other->factor);
    add(term, a * factor + (other != end && other->term == term ? b * other++->factor : 0));
  }
  for (; other != end; ++other) add(other->term, b * other->factor);
  return sum;
}

bool Form::is_small() const {
  return size() <= most_terms && -Span::largest <= constant_ && constant_ <= Span::largest &&
         std::ranges::all_of(entries_,
                             [](const Entry& one) { return std::abs(one.factor) <= largest_factor; });
}

bool Form::is_opposite_to(const Form& other) const {
  return marks_ == other.marks_ &&
         std::ranges::equal(entries_, other.entries_, [](const Entry& a, const Entry& b) {
           return a.term == b.term && a.factor == -b.factor;
         });
}

Form Form::without(Term term, const Form& other) const {
  const std::int64_t own = factor_of(term);
  const std::int64_t theirs = other.factor_of(term);
  const std::int64_t common = std::gcd(own, theirs);
  return combine(std::abs(theirs) / common, *this, (theirs > 0 ? -own : own) / common, other);
}

std::int64_t Form::divisor() const {
  std::int64_t common = 0;
  for (const Entry& entry : entries_) common = common == 1 ? 1 : std::gcd(common, entry.factor);
  return common;
}

void Form::divide(std::int64_t divisor) {
  if (divisor <= 1) return;
  for (Entry& entry : entries_) entry.factor /= divisor;
  constant_ = floor_divide(constant_, divisor);
}

Wide Form::least(const Spans& spans) const {
  Wide sum = constant_;
  for (const auto& [term, factor] : entries_) {
    const Span span = spans(term);
    sum += factor * (factor > 0 ? span.low : span.high);
  }
  return sum;
}

}  // namespace stratify::values
