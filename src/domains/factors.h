#pragma once

#include <algorithm>
#include <vector>

#include "domains/intervals.h"
#include "domains/shared.h"

namespace stratify::domains {

/// The position of a member in its set.
inline std::size_t rank(const VarSet& set, VarId variable) {
  return std::lower_bound(set.begin(), set.end(), variable) - set.begin();
}

/// Adds a group to a list of disjoint groups, merged with all that it overlaps.
inline void merge_group(std::vector<VarSet>& groups, VarSet group) {
  std::erase_if(groups, [&](const VarSet& other) {
    if (!overlap(group, other)) return false;
    unite(group, other);
    return true;
  });
  groups.push_back(std::move(group));
}

/// Where two factored values differ. Each of the two is a product over these parts and an equal remainder.
struct Differences {
  std::vector<VarSet> groups;
  VarSet ranges;  ///< Variables that are in a block on neither side.

  VarSet variables() const {
    VarSet all = ranges;
    for (const VarSet& group : groups) all.insert(all.end(), group.begin(), group.end());
    std::sort(all.begin(), all.end());
    return all;
  }
};

/// A relational value as a product of independent parts (Singh, Püschel and Vechev's online decomposition):
/// plain ranges, and immutable blocks that values share. A `Block` has `variables()` and `==`.
template <typename Block>
struct Factors {
  Intervals box;                      ///< No variable of a block is here. Empty for the least value.
  std::vector<Shared<Block>> blocks;  ///< Disjoint, and sorted by their first variable.

  static Factors bottom() { return {Intervals().bottom(), {}}; }
  bool is_bottom() const { return box.is_bottom(); }

  const Block* block_of(VarId variable) const {
    for (const auto& block : blocks) {
      const VarSet& members = block->variables();
      if (members.front() > variable) break;
      if (members.back() >= variable && contains(members, variable)) return &*block;
    }
    return nullptr;
  }

  bool constrains(VarId variable) const { return box.find(variable) || block_of(variable); }

  bool mentions(const VarSet& set) const {
    return box.mentions(set) ||
           std::ranges::any_of(blocks, [&](const auto& block) { return overlap(block->variables(), set); });
  }

  VarSet variables() const {
    VarSet all = box.variables();
    if (blocks.empty()) return all;
    for (const auto& block : blocks)
      all.insert(all.end(), block->variables().begin(), block->variables().end());
    std::sort(all.begin(), all.end());
    return all;
  }

  /// The variables and all that share a block with one of them.
  VarSet related_to(VarSet set) const {
    for (const auto& block : blocks)
      if (overlap(block->variables(), set)) unite(set, block->variables());
    return set;
  }

  void narrow(VarId variable, const Interval& range) {
    box.narrow(variable, range);
    if (is_bottom()) blocks.clear();
  }

  void insert(Shared<Block> block) {
    const auto first = [](const Shared<Block>& b) { return b->variables().front(); };
    const auto place = std::ranges::lower_bound(blocks, first(block), {}, first);
    blocks.insert(place, std::move(block));
  }

  /// Drops every part that has one of the variables.
  void remove(const VarSet& set) {
    box.forget(set);
    std::erase_if(blocks, [&](const auto& block) { return overlap(block->variables(), set); });
  }

  /// Puts the parts that `other` has for the variables in place of ours. No block may straddle the set.
  void replace(const VarSet& set, const Factors& other) {
    if (other.is_bottom()) *this = bottom();
    if (is_bottom()) return;
    remove(set);
    for (const auto& [variable, range] : other.box.entries())
      if (contains(set, variable)) box.set(variable, range);
    for (const auto& block : other.blocks)
      if (contains(set, block->variables().front())) insert(block);
  }

  Factors restricted_to(const VarSet& set) const {
    Factors result;
    result.replace(set, *this);
    return result;
  }

  bool has(const Block& block) const {
    const auto first = [](const Shared<Block>& b) { return b->variables().front(); };
    const auto place = std::ranges::lower_bound(blocks, block.variables().front(), {}, first);
    return place != blocks.end() && (&**place == &block || **place == block);
  }

  friend Differences differences(const Factors& a, const Factors& b) {
    Differences result;
    for (const auto& block : a.blocks)
      if (!b.has(*block)) result.groups.push_back(block->variables());
    for (const auto& block : b.blocks)
      if (!a.has(*block)) merge_group(result.groups, block->variables());
    const auto note = [&](VarId variable) {
      if (std::ranges::none_of(result.groups, [&](const VarSet& group) { return contains(group, variable); }))
        result.ranges.push_back(variable);
    };
    auto other = b.box.entries().begin();
    const auto end = b.box.entries().end();
    for (const auto& [variable, range] : a.box.entries()) {
      for (; other != end && other->variable < variable; ++other) note(other->variable);
      const bool in_both = other != end && other->variable == variable;
      if (!in_both || other->range != range) note(variable);
      if (in_both) ++other;
    }
    for (; other != end; ++other) note(other->variable);
    return result;
  }

  /// The range of a variable that is in no block.
  Interval range(VarId variable) const {
    const Interval* known = box.find(variable);
    return known ? *known : Interval::all();
  }

  /// Replaces the variables that have a single value by that value, so that they join no block.
  LinearExpr without_constants(LinearExpr expr) const {
    for (std::size_t i = expr.terms().size(); i-- > 0;) {
      const Interval* known = box.find(expr.terms()[i].variable);
      if (!known || !known->is_point()) continue;
      const LinearExpr::Term term = expr.terms()[i];
      expr.add_term(term.variable, -term.coefficient);
      expr.add_constant(term.coefficient * *known->low);
    }
    return expr;
  }

  /// The constraints of the parts that have one of the variables, given a `Block::append_constraints`.
  std::vector<Constraint> constraints_around(const VarSet& set) const {
    std::vector<Constraint> result = box.constraints_around(set);
    for (const auto& block : blocks)
      if (overlap(block->variables(), set)) block->append_constraints(result);
    return result;
  }

  std::size_t weight() const {
    std::size_t sum = box.weight();
    for (const auto& block : blocks) sum += block->weight();
    return sum;
  }
};

}  // namespace stratify::domains
