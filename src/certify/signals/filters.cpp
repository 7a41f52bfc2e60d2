#include "certify/signals/filters.h"

namespace stratify::certify::signals {
namespace {

constexpr std::size_t max_order = 72;

std::size_t position_in(const VarSet& set, VarId member) {
  return std::ranges::lower_bound(set, member) - set.begin();
}

}  // namespace

std::vector<std::pair<std::vector<Form>, Context>> Filters::steps(VarSet& states, Scope scope) const {
  const std::uint32_t loop = flow_.nodes[states.front()].group;
  std::optional<Context> end = forms_.at(flow_.loop_ends[loop]);
  if (!end) return {};
  Reach reach{.is_far = scope == Scope::all_upstream, .splits_products = false};
  std::vector<std::pair<std::vector<Form>, Context>> result;
  for (std::size_t before = 0; std::exchange(before, states.size()) != states.size();) {
    std::vector<Form> rows;
    for (const NodeId state : states) {
      const ir::Expr& next = flow_.nodes[state].terms[1];
      if (states.size() > max_order || !is_real(evaluate(next, end->ranges))) {
        states.clear();
        return {};
      }
      rows.push_back(forms_.of(next, *end));
      if (known_.cycles[state] != ir::none) insert(reach.cycles, known_.cycles[state]);
    }
    result.clear();
    forms_.for_each_case(std::move(rows), reach, *end, [&](const std::vector<Form>& forms, Context& context) {
      result.emplace_back(forms, context);
      for (const Form& form : forms) {
        for (const auto& [atom, factor] : form.atoms) {
          const Node& node = flow_.nodes[atom.node];
          const std::uint32_t cycle = known_.cycles[atom.node];
          if (node.kind == Node::Kind::state && node.group == loop &&
              (reach.is_far ||
               (cycle == ir::none ? scope == Scope::delay_lines : contains(reach.cycles, cycle))))
            insert(states, atom.node);
        }
      }
    });
  }
  return result;
}

// A loop over one block of samples after another may take up all of its states where the last run left them.
// It then continues one recurrence, which began when the outer loop did.
std::optional<Recurrence::Disturbance> Filters::start_of(const VarSet& states) const {
  const auto keeper = [&](NodeId state) {
    const ir::Expr& first = flow_.nodes[state].terms[0];
    const Node* outer = first.op() == ir::Op::variable ? &flow_.nodes[first.id()] : nullptr;
    return outer != nullptr && outer->kind == Node::Kind::state && outer->terms[1] == flow_.term(state)
               ? outer
               : nullptr;
  };
  const bool continues = std::ranges::all_of(states, [&](NodeId state) {
    return keeper(state) != nullptr && keeper(state)->group == keeper(states.front())->group;
  });
  Recurrence::Disturbance start;
  for (std::size_t row = 0; row < states.size(); ++row) {
    const Node& node = continues ? *keeper(states[row]) : flow_.nodes[states[row]];
    std::optional<Context> entry = forms_.at(node.place);
    const Range first = entry ? evaluate(node.terms[0], entry->ranges) : Range();
    if (!is_real(first)) return std::nullopt;
    start.push_back({Enclosure::of(first), {{row, Enclosure::point(1)}}});
  }
  return start;
}

std::optional<Filters::Filter> Filters::build(VarSet states, Scope scope) const {
  auto cases = steps(states, scope);
  std::optional<Recurrence::Disturbance> start = states.empty() ? std::nullopt : start_of(states);
  if (!start) return std::nullopt;
  Recurrence recurrence{.starts = {*std::move(start)}};
  std::vector<Recurrence::Column> identity;
  for (const NodeId state : states) {
    if (!is_real(known_.values[state])) return std::nullopt;
    recurrence.so_far.push_back(Enclosure::of(known_.values[state]));
    identity.push_back({{identity.size(), Enclosure::point(1)}});
  }
  for (auto& [rows, context] : cases) {
    std::vector<Recurrence::Column> matrix(states.size());
    std::map<Form::Atom, Recurrence::Column> inputs;
    Recurrence::Disturbance disturbance;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (!rows[row].rest.is_zero()) disturbance.push_back({rows[row].rest, identity[row]});
      for (const auto& [atom, factor] : rows[row].atoms)
        (contains(states, atom.node) ? matrix[position_in(states, atom.node)] : inputs[atom])
            .emplace_back(row, factor);
    }
    for (auto& [atom, column] : inputs)
      disturbance.emplace_back(forms_.values(atom, context), std::move(column));
    if (matrix == identity && disturbance.empty()) continue;
    if (std::ranges::all_of(matrix, &Recurrence::Column::empty)) {
      recurrence.starts.push_back(std::move(disturbance));
      continue;
    }
    // Two stable matrices can make an unstable filter.
    if (!recurrence.pushes.empty() && matrix != recurrence.matrix) return std::nullopt;
    recurrence.matrix = std::move(matrix);
    recurrence.pushes.push_back(std::move(disturbance));
  }
  return Filter{std::move(states), std::move(recurrence)};
}

std::optional<Enclosure> Filters::together(const Weights& weights, Scope scope) {
  VarSet states;
  for (const auto& [state, weight] : weights) states.push_back(state);
  const auto [found, is_new] = filters_.try_emplace({states, scope});
  std::optional<Filter>& filter = found->second;
  if (is_new) filter = build(std::move(states), scope);
  if (!filter) return std::nullopt;
  std::vector<Enclosure> row(filter->states.size());
  for (const auto& [state, weight] : weights) row[position_in(filter->states, state)] = weight;
  return filter->recurrence.weighted_sum(row, work_);
}

Enclosure Filters::within_loop(const Weights& weights) {
  for (const Scope scope : {Scope::all_upstream, Scope::delay_lines}) {
    if (scope == Scope::all_upstream && !goes_far_) continue;
    if (const std::optional<Enclosure> whole = together(weights, scope); whole && whole->is_finite())
      return *whole;
  }
  std::map<std::uint32_t, Weights> parts;
  for (const auto& [state, weight] : weights) parts[known_.cycles[state]].emplace(state, weight);
  Enclosure sum;
  for (const auto& [cycle, part] : parts) {
    Enclosure alone;
    for (const auto& [state, weight] : part) alone = alone + weight * Enclosure::of(known_.values[state]);
    const Enclosure both = intersection(alone, together(part, Scope::nothing_else).value_or(alone));
    sum = sum + (both.is_empty() ? alone : both);
  }
  return sum;
}

Enclosure Filters::values(NodeId state) {
  return is_real(known_.values[state]) ? within_loop({{state, Enclosure::point(1)}}) : Enclosure::all();
}

Enclosure Filters::values(const Form& form, Context& context) {
  std::map<std::uint32_t, Weights> by_loop;
  Form others = form;
  for (const auto& [atom, factor] : form.atoms) {
    const Node& node = flow_.nodes[atom.node];
    if (node.kind == Node::Kind::state && is_real(known_.values[atom.node]))
      by_loop[node.group].emplace(atom.node, factor);
  }
  for (const auto& [loop, weights] : by_loop) {
    if (weights.size() == 1) continue;
    for (const auto& [state, weight] : weights) others.atoms.erase({state});
    others.rest = others.rest + within_loop(weights);
  }
  return forms_.values(others, context);
}

}  // namespace stratify::certify::signals
