#include "analysis/results/lemmas.h"

#include <fmt/format.h>

#include "analysis/lemmas/clues.h"

namespace stratify::analysis {
namespace {

constexpr int first_object_label = 4;

/// Writes lemmas in the syntax that C and ACSL share, with the names of one loop.
class LemmaWriter {
 public:
  LemmaWriter(const ir::NumericProgram& program, const ir::LoopInstance& loop, const Box& box) {
    std::map<std::string, VarId> arrays;
    for (const ir::Observable& observable : loop.observables) {
      const ir::Variable& variable = program.variables[observable.variable];
      if (variable.is_table) arrays.emplace(observable.text, observable.variable);
      if (variable.is_table || !arrays.contains(observable.text)) {
        names_.emplace(observable.variable, observable.text);
      } else if (!box.get(observable.variable, variable.type).number().range().at_least(first_object_label)) {
        names_.erase(arrays.at(observable.text));  // The pointer may be null or invalid here.
      }
    }
    while (std::ranges::any_of(loop.observables,
                               [&](const ir::Observable& each) { return each.text == index_; }))
      index_ += 'k';
  }

  /// Empty if a variable has no name.
  std::string write(const ir::Expr& lemma) {
    is_complete_ = true;
    std::string result;
    if (contains(ir::variables_of(lemma), ir::every_index)) {
      // The guess was made as `!range || fact`.
      if (lemma.op() != ir::Op::logical_or) return "";
      const ir::Expr range = logical_not(lemma[0]);
      result = fmt::format("\\forall integer {}; {} ==> {}", index_, text(range, 0), text(lemma[1], 0));
    } else {
      result = text(lemma, conjunction);
    }
    return is_complete_ ? result : "";
  }

 private:
  enum Binding : std::uint8_t { disjunction = 1, conjunction, comparison, sum, product, unary };

  static std::pair<const char*, int> operator_of(ir::Op op) {
    static const std::map<ir::Op, std::pair<const char*, int>> operators{
        {ir::Op::logical_or, {" || ", disjunction}},
        {ir::Op::logical_and, {" && ", conjunction}},
        {ir::Op::less, {" < ", comparison}},
        {ir::Op::less_equal, {" <= ", comparison}},
        {ir::Op::equal, {" == ", comparison}},
        {ir::Op::not_equal, {" != ", comparison}},
        {ir::Op::add, {" + ", sum}},
        {ir::Op::subtract, {" - ", sum}},
        {ir::Op::multiply, {"*", product}},
        {ir::Op::divide, {" / ", product}},
        {ir::Op::remainder, {" % ", product}},
    };
    const auto found = operators.find(op);
    return found != operators.end() ? found->second : std::pair<const char*, int>(nullptr, 0);
  }

  static bool is_monomial(const ir::Expr& term) {
    return term.op() == ir::Op::variable || term.op() == ir::Op::read ||
           (term.op() == ir::Op::multiply && std::ranges::all_of(term.operands(), is_monomial));
  }

  std::string name(VarId variable) {
    if (variable == ir::every_index) return index_;
    is_complete_ = is_complete_ && names_.contains(variable);
    return is_complete_ ? names_.at(variable) : "";
  }

  /// In parentheses if it binds less tightly than `context`.
  std::string text(const ir::Expr& term, int context) {
    if (term.is_integer_constant()) return term.value().to_string();
    if (term.op() == ir::Op::variable) return name(term.id());
    if (term.op() == ir::Op::logical_not) return "!" + text(term[0], unary);
    if (term.op() == ir::Op::read && (term.id() & ir::prefix_sum) == 0)
      return fmt::format("{}[{}]", name(term.id()), text(term[0], 0));
    if (term.op() == ir::Op::read) {
      return fmt::format("\\sum(0, {} - 1, \\lambda integer {}; {}[{}])", text(term[0], sum), index_,
                         name(term.id() & ~ir::prefix_sum), index_);
    }
    if (term.op() == ir::Op::add && term[1].is_integer_constant() && term[1].value() < 0)
      return text(ir::Expr::make(ir::Op::subtract, {term[0], ir::Expr::constant(-term[1].value())}), context);
    const auto [symbol, binding] = operator_of(term.op());
    is_complete_ = is_complete_ && symbol != nullptr;
    if (!is_complete_) return "";
    // A product of a constant and a monomial needs no parentheses.
    const bool is_flat = term.op() == ir::Op::multiply && is_monomial(term[1]);
    const std::string both = text(term[0], binding == comparison ? sum : binding) + symbol +
                             text(term[1], is_flat ? binding : binding + 1);
    return binding < context ? "(" + both + ")" : both;
  }

  std::map<VarId, std::string> names_;
  std::string index_ = "k";
  bool is_complete_ = true;
};

bool is_polynomial_equation(const ir::Expr& lemma) {
  bool multiplies = false;
  bool divides = false;
  lemmas::for_each_node(lemma, [&](const ir::Expr& node) {
    multiplies = multiplies || (node.op() == ir::Op::multiply && !node[0].is_integer_constant() &&
                                !node[1].is_integer_constant());
    divides = divides || node.op() == ir::Op::divide || node.op() == ir::Op::remainder;
  });
  return lemma.op() == ir::Op::equal && multiplies && !divides;
}

/// Each text, with whether it speaks of elements.
std::vector<std::pair<std::string, bool>> texts_at(const Subject& subject, const Knowledge& knowledge,
                                                   const LoopView::Instance& instance) {
  std::vector<std::pair<std::string, bool>> result;
  const auto found = knowledge.lemmas.facts.find({instance.procedure, instance.loop->head});
  if (found == knowledge.lemmas.facts.end()) return result;
  LemmaWriter writer(subject.program, *instance.loop,
                     knowledge.boxes[instance.procedure].at_start[instance.loop->head]);
  for (const ir::Expr& lemma : found->second) {
    const bool is_about_elements = lemmas::reads_table(lemma);
    std::string text = is_about_elements || is_polynomial_equation(lemma) ? writer.write(lemma) : "";
    if (!text.empty()) result.emplace_back(std::move(text), is_about_elements);
  }
  return result;
}

}  // namespace

void describe_lemmas(const Subject& subject, const Knowledge& knowledge,
                     const std::vector<LoopView::Instance>& instances, LoopResult& loop) {
  auto common = texts_at(subject, knowledge, instances.front());
  for (std::size_t at = 1; at < instances.size() && !common.empty(); ++at) {
    const auto others = texts_at(subject, knowledge, instances[at]);
    std::erase_if(common, [&](const auto& text) { return std::ranges::count(others, text) == 0; });
  }
  for (auto& [text, is_about_elements] : common) {
    std::vector<std::string>& list = is_about_elements ? loop.quantified : loop.invariant;
    if (std::ranges::count(list, text) == 0) list.push_back(std::move(text));
  }
}

}  // namespace stratify::analysis
