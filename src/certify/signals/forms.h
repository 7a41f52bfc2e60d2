#pragma once

#include <map>

#include "certify/narrowing.h"
#include "certify/signals/dataflow.h"
#include "certify/signals/enclosure.h"

namespace stratify::certify::signals {

/// What each node may be whenever it is evaluated. A place that is never reached has an empty range.
class NodeRanges final : public Ranges {
 public:
  explicit NodeRanges(const Dataflow& flow);

  Range range(VarId node) override { return values[node]; }
  Range elements(VarId summary) override { return values[summary]; }
  void narrow(VarId node, const Range& narrower) override { values[node] = narrower; }

  std::vector<Range> values;
  std::vector<std::uint32_t> cycles;  ///< By node: the strongly connected component, if it has a cycle.
};

/// What is taken to hold of the latest values.
struct Context {
  Overlay ranges;
  std::vector<ir::Expr> comparisons;  ///< Each `less` or `less_equal` here is true, if its sides are real.
  std::vector<NodeId> places;
  std::map<std::uint32_t, std::size_t> arms;  ///< By fork.
};

/// A real number as a sum of atoms, each times a member of its enclosure, plus a member of `rest`.
struct Form {
  /// The value of a node, which is real; or what its operator added to the exact result.
  struct Atom {
    NodeId node;
    bool is_error = false;
    friend auto operator<=>(const Atom&, const Atom&) = default;
  };

  std::map<Atom, Enclosure, std::greater<>> atoms;
  Enclosure rest;

  void add(const Atom& atom, const Enclosure& factor);
  void add(const Form& other, const Enclosure& factor);
  Enclosure factor(const Atom& atom) const;
};

/// How far back forms go. Any choice of this is sound.
struct Reach {
  VarSet cycles;        ///< Within these, they pass through stored nodes, and choices are taken apart.
  bool is_far = false;  ///< They pass through all stored nodes, and the choices of all cycles.
  bool splits_all = false;
  bool splits_products = true;
};

/// Linear reasoning about terms.
class Forms {
 public:
  Forms(const Dataflow& flow, NodeRanges& known, Work& work) : flow_(flow), known_(known), work_(work) {}

  /// These three give nothing, or false, if no execution gets there.
  std::optional<Context> at(NodeId place) const;
  std::optional<Context> on_arm(Context context, std::uint32_t fork, std::size_t arm) const;
  bool add_condition(const ir::Expr& condition, bool truth, Context& context) const;

  /// For a term that is real.
  Form of(const ir::Expr& term, Context& context) const;
  /// The result of a linear operation on real operands, before it rounds. Never reads the node's own range.
  std::optional<Form> exact(NodeId id, Context& context) const;
  /// That, if the term is such an operation on floats; else the term itself.
  Form before_rounding(const ir::Expr& term, Context& context) const;
  void expand(Form& form, const Reach& reach, Context& context) const;
  Enclosure values(const Form::Atom& atom, Context& context) const;
  /// With each atom taken alone.
  Enclosure values(const Form& form, Context& context) const;

  using Visit = std::function<void(const std::vector<Form>&, Context&)>;
  /// Expands the forms, and visits them in some cases, of which one holds. If products are split, the value
  /// of the one form is only known to lie between its values in two of the cases.
  void for_each_case(std::vector<Form> forms, const Reach& reach, Context& context, const Visit& visit,
                     unsigned allowance = max_cases) const;

  /// The forms that the comparisons make zero or more.
  std::vector<Form> gaps(const Reach& reach, Context& context) const;
  /// An upper bound on the form where each of the gaps is zero or more.
  double highest(Form form, const std::vector<Form>& gaps, Context& context) const;

  static constexpr unsigned max_cases = 48;

 private:
  bool enter(NodeId place, Context& context) const;
  void note_comparisons(const ir::Expr& condition, bool truth, Context& context) const;
  Enclosure rounding_error(const ir::Expr& operation, const Range& result, Context& context) const;
  bool passes(NodeId id, const Reach& reach) const;
  /// The node on which a factor depends alone, and the factor as a form in it.
  std::pair<NodeId, Form> line_of(NodeId factor, Context& context) const;
  /// The form at the two ends of one factor of its products; or nothing.
  std::vector<Form> ends_of_products(const Form& form, const Reach& reach, Context& context) const;

  const Dataflow& flow_;
  NodeRanges& known_;
  Work& work_;
};

}  // namespace stratify::certify::signals
