#include "certify/tables.h"

#include <algorithm>

namespace stratify::certify {
namespace {

/// One read follows at most this many copies from table to table.
constexpr unsigned max_copies = 32;

Element either(const z3::expr& test, const Element& a, const Element& b) {
  const auto pick = [&](const z3::expr& x, const z3::expr& y) {
    return z3::eq(x, y) ? x : z3::ite(test, x, y);
  };
  return {pick(a.exists, b.exists),
          {pick(a.value.term, b.value.term), hull(a.value.range, b.value.range),
           std::max(a.value.size, b.value.size) + 4}};
}

Scope scope_of(const Tables::Snapshot& values) {
  return [&values](VarId variable) { return values.at(variable); };
}

}  // namespace

Tables::Snapshot snapshot(const ir::Expr& expr, const Scope& scope) {
  Tables::Snapshot values;
  for (const VarId variable : ir::variables_of(expr)) values.emplace(variable, scope(variable));
  return values;
}

Value encode_at(Encoder& encoder, const ir::Fact& fact, const Element& element, const Scope& scope,
                const Guard& guard) {
  const Scope with_element = [&](VarId variable) {
    return variable == fact.table ? element.value : scope(variable);
  };
  return encoder.encode(fact.condition, with_element, guard.also(element.exists));
}

Tables::Version Tables::add(Node node) {
  if (!node.before.empty()) node.length = nodes_[node.before.front()].length;
  nodes_.push_back(std::move(node));
  return static_cast<Version>(nodes_.size() - 1);
}

Tables::Version Tables::unknown(const ir::Variable& table) {
  return add({table.type,
              {},
              Unknown{formula_.fresh_function("exists", formula_.context().bool_sort()),
                      formula_.fresh_function(table.name, formula_.sort_of(table.type))},
              table.length});
}

Tables::Version Tables::write(Version before, Value index, Value value) {
  return add({nodes_[before].type, {before}, Written{std::move(index), std::move(value)}});
}

Tables::Version Tables::reset(Version before, const ir::Reset& statement, const ir::Variable& table,
                              Snapshot values, PlaceId place) {
  return add({table.type, statement.is_weak ? std::vector{before} : std::vector<Version>(),
              Filled{&statement, std::move(values), place,
                     formula_.fresh_function("stays", formula_.context().bool_sort()),
                     formula_.fresh_function(table.name, formula_.sort_of(table.type))},
              table.length});
}

Tables::Version Tables::merge(const std::vector<std::pair<PlaceId, Version>>& edges) {
  std::vector<Version> before;
  Merged merged;
  for (const auto& [edge, version] : edges) {
    merged.edges.push_back(edge);
    before.push_back(version);
  }
  return add({nodes_[before.front()].type, before, merged});
}

Tables::Version Tables::constrain(Version before, std::vector<Known> facts, const Guard& guard) {
  Constrained constrained{{}, guard};
  for (Known& known : facts) constrained.facts.emplace(known.fact->index, std::move(known));
  return add({nodes_[before].type, {before}, std::move(constrained)});
}

bool Tables::is_given(Version version, const ir::Fact& fact) const {
  for (const Node* node = &nodes_[version]; std::holds_alternative<Constrained>(node->change);
       node = &nodes_[node->before[0]]) {
    const auto [first, last] = std::get<Constrained>(node->change).facts.equal_range(fact.index);
    const auto is_same = [&](const auto& entry) {
      const Known& known = entry.second;
      return known.allowed && known.fact->condition == fact.condition &&
             known.values.size() == known.values.count(fact.table);
    };
    if (std::any_of(first, last, is_same)) return true;
  }
  return false;
}

Element Tables::absent(ir::Type type) const {
  return {formula_.context().bool_val(false),
          {type.is_floating() ? formula_.real(0) : formula_.number(0), {}}};
}

Element Tables::leading(const Filled& filled, const Value& index, Element rest) {
  const std::vector<ir::Expr>& constants = filled.statement->leading;
  const Interval covered = meet(index.range.integers, {0, Integer(constants.size()) - 1});
  if (covered.is_empty()) return rest;
  const bool is_covered = covered == index.range.integers;
  for (std::int64_t at = covered.high->to_int64(); at >= *covered.low; --at) {
    const Element constant{
        formula_.context().bool_val(true),
        encoder_.encode(constants[at], scope_of(filled.values), encoder_.at(filled.place))};
    rest = is_covered && at == *covered.high ? constant
                                             : either(index.term == formula_.number(at), constant, rest);
  }
  return rest;
}

Element Tables::resolve(const Node& node, const Filled& filled, const Value& index) {
  const ir::Reset& statement = *filled.statement;
  if (!statement.value) return leading(filled, index, absent(node.type));
  Element element{formula_.context().bool_val(true), {filled.value(index.term), Range::of(node.type)}};
  const bool is_copy =
      std::ranges::any_of(filled.values, [](const auto& entry) { return entry.second.version != ir::none; });
  if (is_copy && ++copies_ > max_copies) {
    formula_.note_approximation();
    return leading(filled, index, element);
  }
  Guard guard = encoder_.at(filled.place);
  if (statement.is_weak) guard = guard.also(!filled.stays(index.term));
  const Value value =
      encoder_.stored(encoder_.encode(*statement.value, scope_of(filled.values), guard), node.type, guard);
  if (statement.value->is_deterministic()) {
    element.value = value;
  } else {
    // Equal indices must give equal elements, however often they are read.
    encoder_.require(guard, element.value.term == value.term);
    element.value.range = value.range;
  }
  return leading(filled, index, element);
}

Element Tables::resolve(const Constrained& constrained, const Value& index, const Guard& guard,
                        Element element) {
  // The range of the element may rest on that of the index, which only holds under `guard`.
  const Guard where =
      guard.also(formula_.places()[constrained.guard.place].is_passed && constrained.guard.condition);
  const auto instantiate = [&](const Known& known, const Guard& at, Range& range) {
    const Value holds = encode_at(encoder_, *known.fact, element, scope_of(known.values), at);
    encoder_.require(at.also(element.exists), Encoder::truth(holds));
    if (known.allowed) range = intersection(range, *known.allowed);
  };
  const auto& facts = constrained.facts;
  const auto indexed = facts.upper_bound(std::nullopt);
  for (auto entry = facts.begin(); entry != indexed; ++entry)
    instantiate(entry->second, where, element.value.range);

  const Interval& indices = index.range.integers;
  Range listed;
  Integer count = 0;
  for (auto entry = indices.low ? facts.lower_bound(indices.low) : indexed;
       entry != facts.end() && indices.contains(*entry->first); count += 1) {
    const Integer& at = *entry->first;
    const Guard there = indices.is_point() ? where : where.also(index.term == formula_.number(at));
    Range range = element.value.range;
    for (; entry != facts.end() && entry->first == at; ++entry) instantiate(entry->second, there, range);
    listed = hull(listed, range);
  }
  if (indices.is_finite() && count > *indices.high - *indices.low) element.value.range = listed;
  return element;
}

Element Tables::resolve(const Node& node, const Value& index, const Guard& guard,
                        const std::map<Version, Element>& earlier) {
  const auto before = [&](std::size_t which) -> const Element& { return earlier.at(node.before[which]); };
  if (const auto* unknown = std::get_if<Unknown>(&node.change)) {
    const Value value{unknown->value(index.term), Range::of(node.type)};
    formula_.add(Formula::origin, formula_.within(value.term, value.range));
    return {unknown->exists(index.term), value};
  }
  if (const auto* written = std::get_if<Written>(&node.change)) {
    if (intersection(index.range, written->index.range).is_empty()) return before(0);
    return either(index.term == written->index.term, {formula_.context().bool_val(true), written->value},
                  before(0));
  }
  if (const auto* filled = std::get_if<Filled>(&node.change)) {
    const Element fresh = resolve(node, *filled, index);
    return node.before.empty() ? fresh : either(filled->stays(index.term), before(0), fresh);
  }
  if (const auto* known = std::get_if<Constrained>(&node.change))
    return resolve(*known, index, guard, before(0));
  const std::vector<PlaceId>& edges = std::get<Merged>(node.change).edges;
  Element element = before(0);
  for (std::size_t which = 1; which < edges.size(); ++which) {
    element = either(formula_.places()[edges[which]].is_passed, before(which), element);
  }
  return element;
}

z3::expr Tables::total_read(Version version, std::uint64_t length, const z3::expr& index,
                            const Guard& guard) {
  if (length == 0) return read(version, {index, Range::of(Interval::all())}, guard).value.term;
  const Range inside = Range::of(Interval{0, length - 1});
  const z3::expr is_inside = formula_.within(index, inside);
  return z3::ite(is_inside, read(version, {index, inside}, guard.also(is_inside)).value.term,
                 formula_.number(0));
}

z3::expr Tables::prefix_sum(Version version, std::uint64_t length, const z3::expr& end, const Guard& guard) {
  std::map<Version, z3::expr> found;
  for (std::vector<Version> pending{version}; !pending.empty();) {
    const Version current = pending.back();
    const Node& node = nodes_[current];
    const bool is_base =
        std::holds_alternative<Unknown>(node.change) || std::holds_alternative<Filled>(node.change);
    for (const Version earlier : node.before) {
      if (!is_base && !found.contains(earlier)) pending.push_back(earlier);
    }
    if (pending.back() != current) continue;
    pending.pop_back();
    z3::expr sum = is_base ? base_sum(current, end) : found.at(node.before[0]);
    if (const auto* written = std::get_if<Written>(&node.change)) {
      const z3::expr& at = written->index.term;
      const z3::expr change =
          total_read(current, length, at, guard) - total_read(node.before[0], length, at, guard);
      sum = sum +
            z3::ite(0 <= at && at < end, change, z3::ite(end <= at && at < 0, -change, formula_.number(0)));
    } else if (const auto* merged = std::get_if<Merged>(&node.change)) {
      for (std::size_t which = 1; which < merged->edges.size(); ++which)
        sum = z3::ite(formula_.places()[merged->edges[which]].is_passed, found.at(node.before[which]), sum);
    }
    found.emplace(current, sum);
  }
  return found.at(version);
}

z3::expr Tables::base_sum(Version version, const z3::expr& end) {
  if (const auto* filled = std::get_if<Filled>(&nodes_[version].change)) {
    const ir::Reset& statement = *filled->statement;
    if (!statement.is_weak && statement.leading.empty() && statement.value && statement.value->is_constant(0))
      return formula_.number(0);
  }
  if (!sums_.contains(version)) {
    const z3::func_decl sum = formula_.fresh_function("sum", formula_.context().int_sort());
    sums_.emplace(version, sum);
    formula_.add(Formula::origin, sum(formula_.number(0)) == 0);
  }
  return sums_.at(version)(end);
}

Element Tables::read(Version version, const Value& index, const Guard& guard) {
  // A table is used only within its length, which the index alone need not show.
  const Range inside = Range::of(Interval{0, Integer(nodes_[version].length) - 1});
  if (depth_ == 0 && !is_within(index.range, inside) && !intersection(index.range, inside).is_empty())
    encoder_.require(guard, formula_.within(index.term, inside));
  if (depth_++ == 0) copies_ = 0;
  std::map<Version, Element> found;
  for (std::vector<Version> pending{version}; !pending.empty();) {
    const Version current = pending.back();
    const Node& node = nodes_[current];
    const auto* written = std::get_if<Written>(&node.change);
    if (written != nullptr && z3::eq(written->index.term, index.term)) {
      found.emplace(current, Element{formula_.context().bool_val(true), written->value});
    }
    if (found.contains(current)) {
      pending.pop_back();
      continue;
    }
    for (const Version earlier : node.before) {
      if (!found.contains(earlier)) pending.push_back(earlier);
    }
    if (pending.back() == current) found.emplace(current, resolve(node, index, guard, found));
  }
  --depth_;
  return found.at(version);
}

}  // namespace stratify::certify
