#include "frontend/emit/common_objects.h"

#include <map>
#include <numeric>

namespace stratify::frontend {
namespace {

/// What a pointer is made from by steps: a variable or the address of an object, by its operator and id.
using Root = std::pair<ir::Op, std::uint32_t>;

std::optional<Root> root_of(const ir::Expr& pointer) {
  if (pointer.op() == ir::Op::advance || pointer.op() == ir::Op::element) return root_of(pointer[0]);
  if (pointer.op() != ir::Op::variable && pointer.op() != ir::Op::object_address) return std::nullopt;
  return Root{pointer.op(), pointer.id()};
}

ir::Check* as_object_check(ir::Statement& statement) {
  auto* check = std::get_if<ir::Check>(&statement);
  return check != nullptr && check->condition.op() == ir::Op::same_object ? check : nullptr;
}

/// Kildall's analysis of equal values, in which a step changes nothing.
class CommonObjects {
 public:
  CommonObjects(ir::Graph<ir::Statement>& graph, const std::set<ir::ObjectId>& markers)
      : graph_(graph), markers_(markers) {}

  void run() {
    find_roots();
    if (places_.empty()) return;
    std::vector<Groups> at_start(graph_.blocks.size());
    at_start[graph_.entry] = apart();
    for (std::set<ir::BlockId> pending{graph_.entry}; !pending.empty();) {
      const ir::BlockId block = pending.extract(pending.begin()).value();
      Groups groups = at_start[block];
      for (const ir::Statement& statement : graph_.blocks[block].statements) step(statement, groups);
      for (const ir::BlockId next : graph_.blocks[block].successors) {
        Groups both = common(at_start[next].empty() ? groups : at_start[next], groups);
        if (std::exchange(at_start[next], both) != both) pending.insert(next);
      }
    }
    for (ir::BlockId block = 0; block < at_start.size(); ++block) {
      if (at_start[block].empty()) continue;
      for (ir::Statement& statement : graph_.blocks[block].statements) {
        if (ir::Check* check = as_object_check(statement); check && passes(check->condition, at_start[block]))
          check->condition = ir::Expr::constant(1);
        step(statement, at_start[block]);
      }
    }
  }

 private:
  /// A number for each root. Those with one number point into one object.
  using Groups = std::vector<std::uint32_t>;

  /// Those of the checks, and all that they are assigned from.
  void find_roots() {
    std::multimap<Root, std::optional<Root>> sources;
    std::vector<std::optional<Root>> pending;
    for (auto& block : graph_.blocks) {
      for (ir::Statement& statement : block.statements) {
        if (const auto* assign = std::get_if<ir::Assign>(&statement);
            assign && assign->value.type().is_pointer())
          sources.emplace(Root{ir::Op::variable, assign->target}, root_of(assign->value));
        if (const ir::Check* check = as_object_check(statement))
          pending.insert(pending.end(), {root_of(check->condition[0]), root_of(check->condition[1])});
      }
    }
    while (!pending.empty()) {
      const std::optional<Root> root = pending.back();
      pending.pop_back();
      if (!root || !places_.try_emplace(*root, places_.size()).second) continue;
      for (auto [source, end] = sources.equal_range(*root); source != end; ++source)
        pending.push_back(source->second);
    }
  }

  Groups apart() const {
    Groups groups(places_.size());
    std::iota(groups.begin(), groups.end(), 0);
    return groups;
  }

  /// The groups that hold on both sides, numbered in the order of their first members.
  static Groups common(const Groups& a, const Groups& b) {
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> numbers;
    Groups groups(a.size());
    for (std::size_t at = 0; at < a.size(); ++at)
      groups[at] = numbers.try_emplace({a[at], b[at]}, numbers.size()).first->second;
    return groups;
  }

  void renew(const Root& root, const std::optional<Root>& source, Groups& groups) const {
    const auto place = places_.find(root);
    if (place != places_.end())
      groups[place->second] = source ? groups[places_.at(*source)] : std::ranges::max(groups) + 1;
  }

  void step(const ir::Statement& statement, Groups& groups) const {
    if (const auto* assign = std::get_if<ir::Assign>(&statement))
      return renew({ir::Op::variable, assign->target},
                   assign->value.type().is_pointer() ? root_of(assign->value) : std::nullopt, groups);
    if (std::holds_alternative<ir::Resume>(statement)) groups = apart();
    if (const auto* declare = std::get_if<ir::Declare>(&statement))
      renew({ir::Op::variable, declare->variable}, std::nullopt, groups);
    std::visit(
        [&](const auto& part) {
          if constexpr (requires { part.target; })
            renew({ir::Op::variable, part.target}, std::nullopt, groups);
          if constexpr (requires { part.result; })
            renew({ir::Op::variable, part.result}, std::nullopt, groups);
          if constexpr (requires { part.object; })
            renew({ir::Op::object_address, part.object}, std::nullopt, groups);
        },
        statement);
  }

  bool passes(const ir::Expr& condition, const Groups& groups) const {
    const auto group_of = [&](const ir::Expr& pointer) {
      const std::optional<Root> root = root_of(pointer);
      return root ? groups[places_.at(*root)] : ir::none;
    };
    const std::uint32_t a = group_of(condition[0]);
    const std::uint32_t b = group_of(condition[1]);
    return (a != ir::none && a == b) || std::ranges::any_of(places_, [&](const auto& entry) {
             const auto& [root, place] = entry;
             return root.first == ir::Op::object_address && markers_.contains(root.second) &&
                    (groups[place] == a || groups[place] == b);
           });
  }

  ir::Graph<ir::Statement>& graph_;
  const std::set<ir::ObjectId>& markers_;
  std::map<Root, std::size_t> places_;  ///< In `Groups`.
};

}  // namespace

void pass_common_objects(ir::Graph<ir::Statement>& graph, const std::set<ir::ObjectId>& markers) {
  CommonObjects(graph, markers).run();
}

}  // namespace stratify::frontend
