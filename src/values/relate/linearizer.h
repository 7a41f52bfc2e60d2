#pragma once

#include "values/run/evaluator.h"

namespace stratify::values {

/// Turns the expressions of one statement into linear forms. What is not linear becomes a scratch term with
/// linear bounds, after Miné. On the way it leaves `Hints` for the evaluator.
class Linearizer {
 public:
  /// The forms of a number, or of a pointer's offset and extent.
  using Parts = boost::container::small_vector<std::pair<Term::Part, Form>, 2>;
  struct Place {
    Form offset;
    Form extent;
  };

  explicit Linearizer(const Evaluator& evaluator) : evaluator_(evaluator), state_(evaluator.state()) {}
  Linearizer(const Linearizer&) = delete;
  Linearizer& operator=(const Linearizer&) = delete;

  /// A variable with one value then stays a term, since the next iteration may give it another.
  bool keeps_variables = false;

  /// Narrows the variables that the statement reads. False if nothing is left of one.
  bool tighten(const Instruction& instruction);
  std::optional<Form> number(const Node& node);
  std::optional<Place> pointer(const Node& node);
  Parts parts_of(const Node& node);
  /// The same for a variable or a cell with this value. `name` gives the term of each part.
  Parts parts_of(const Value& value, ir::Type type, const std::function<Term(Term::Part)>& name);
  /// Takes the condition to have this outcome.
  void assume(const Node& condition, bool outcome);
  void assume(Fact fact);
  Term scratch(Span span);

  System system() const { return {state_.facts.list(), {more_.data(), more_.size()}, spans_, machine()}; }
  const Spans& spans() const { return spans_; }
  /// Whether the facts may say more of a form than the ranges of its terms do.
  bool is_related(const Form& form) const;
  Ints range(const Form& form) const;
  /// By the ranges of its terms alone.
  Ints box_range(const Form& form) const;

  /// Adds what was assumed to some facts.
  void commit(Facts& facts);
  void forget_scratch(Facts& facts, const Spans& spans) const;

 private:
  Machine& machine() const { return evaluator_.round().machine; }
  Span span(Term term) const;
  Form form_of(Term term, Span span) const;
  std::optional<Form> opaque(const Node& node);
  std::optional<Form> hinted(const Node& node, const Form& form);
  std::optional<Form> converted(const Node& node);
  std::optional<Form> product(const Node& node);
  std::optional<Form> quotient(const Form& dividend, Wide divisor);
  std::optional<Form> divided(const Node& node);
  std::optional<Form> chosen(const Node& select);
  std::optional<Form> difference(const Node& a, const Node& b, bool is_order);
  bool lacks_hint(const Node& node) const;
  void assume_at_least(const Form& form, Wide least);
  void assume_part(const Node& condition, bool outcome);
  void compare(const Node& comparison);

  Evaluator evaluator_;
  State& state_;
  boost::container::small_vector<Fact, 4> more_;
  boost::container::small_vector<Span, 8> scratch_;
  const Spans spans_ = [this](Term term) { return span(term); };
  bool is_assuming_ = false;
};

}  // namespace stratify::values
