#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "domains/budget.h"
#include "domains/shared.h"

namespace stratify::analysis {

/// A map from 32-bit keys whose copies share their nodes: a big-endian Patricia tree (Okasaki and Gill).
/// Combining two maps costs in proportion to where they differ, which is what makes a join cheap in a program
/// with many variables.
template <typename V>
class PersistentMap {
 public:
  using Key = std::uint32_t;
  /// What `merge` does with a key that only one map has.
  enum class Lone { drop, keep, combine };

  bool empty() const { return !root_; }

  const V* find(Key key) const {
    if (!root_) return nullptr;
    const Node* node = &*root_;
    while (node->bit != 0) node = &*static_cast<const Branch*>(node)->halves[(key & node->bit) != 0];
    return node->key == key ? &static_cast<const Leaf*>(node)->value : nullptr;
  }

  /// The value of a key, made from `V{}` if there is none, for this map alone to change.
  V& edit(Key key) {
    Link* link = &root_;
    while (*link && (*link)->bit != 0 && std::bit_floor(key ^ (*link)->key) <= (*link)->bit) {
      if (!link->is_unique()) *link = Link(new Branch(branch(*link)));
      link = &static_cast<Branch&>(link->edit()).halves[(key & (*link)->bit) != 0];
    }
    if (*link && (*link)->bit == 0 && (*link)->key == key) {
      if (!link->is_unique()) *link = leaf(key, value(*link));
      return static_cast<Leaf&>(link->edit()).value;
    }
    Link added = leaf(key, V{});
    V& result = static_cast<Leaf&>(added.edit()).value;
    if (*link) {
      const Key bit = std::bit_floor(key ^ (*link)->key);
      added = (key & bit) != 0 ? fork(*link, added, bit) : fork(added, *link, bit);
    }
    *link = std::move(added);
    return result;
  }

  void erase(Key key) {
    if (find(key) != nullptr) root_ = without(root_, key);
  }

  /// Calls `visit(key, value)` on the keys from `low` to `high`, in order.
  template <typename Visit>
  void for_each(const Visit& visit, Key low = 0, Key high = UINT32_MAX) const {
    if (root_) walk(root_, visit, low, high);
  }

  /// The entries whose keys are among the sorted `keys`, or those whose keys are not.
  PersistentMap within(std::span<const Key> keys) const { return PersistentMap(selected(root_, keys, true)); }
  PersistentMap outside(std::span<const Key> keys) const {
    return PersistentMap(selected(root_, keys, false));
  }

  /// `combine(key, const V*, const V*)` gives an optional value. It is not called on what the maps share.
  template <typename Combine>
  friend PersistentMap merge(const PersistentMap& a, const PersistentMap& b, Lone lone,
                             const Combine& combine) {
    return PersistentMap(merged(a.root_, b.root_, lone, combine));
  }

  /// Whether `holds(const V*, const V&)` for each entry of `b` that `a` does not share.
  template <typename Predicate>
  friend bool all_of_right(const PersistentMap& a, const PersistentMap& b, const Predicate& holds) {
    return covered(a.root_, b.root_, holds);
  }

  /// True only if the maps are equal, and always if one is a copy of the other.
  friend bool operator==(const PersistentMap&, const PersistentMap&) = default;

  PersistentMap() = default;

 private:
  static constexpr std::uint64_t words_per_node = 24;

  struct Node : domains::Counted {
    Node(Key any_key, Key branching_bit) : key(any_key), bit(branching_bit) {}
    Node(const Node&) = default;
    Node& operator=(const Node&) = delete;
    virtual ~Node() = default;
    Key key;  ///< Of a branch: agrees with all of its keys above `bit`.
    Key bit;  ///< Zero in a leaf.
  };
  using Link = domains::Shared<Node>;
  struct Leaf final : Node {
    Leaf(Key own_key, V own_value) : Node(own_key, 0), value(std::move(own_value)) {}
    V value;
  };
  struct Branch final : Node {
    Branch(Link low, Link high, Key at) : Node(low->key, at), halves{std::move(low), std::move(high)} {}
    Link halves[2];
  };

  explicit PersistentMap(Link root) : root_(std::move(root)) {}

  static const V& value(const Link& link) { return static_cast<const Leaf&>(*link).value; }
  static const Branch& branch(const Link& link) { return static_cast<const Branch&>(*link); }
  static Link leaf(Key key, V content) { return Link(new Leaf(key, std::move(content))); }
  static Link fork(Link low, Link high, Key bit) {
    if (!low || !high) return low ? low : high;
    return Link(new Branch(std::move(low), std::move(high), bit));
  }

  static Link without(const Link& link, Key key) {
    if (link->bit == 0) return {};
    const auto& [low, high] = branch(link).halves;
    return (key & link->bit) != 0 ? fork(low, without(high, key), link->bit)
                                  : fork(without(low, key), high, link->bit);
  }

  template <typename Visit>
  static void walk(const Link& link, const Visit& visit, Key low, Key high) {
    const Key spread = link->bit == 0 ? 0 : link->bit | (link->bit - 1);
    if ((link->key | spread) < low || (link->key & ~spread) > high) return;
    if (link->bit == 0) return visit(link->key, value(link));
    for (const Link& half : branch(link).halves) walk(half, visit, low, high);
  }

  static Link selected(const Link& link, std::span<const Key> keys, bool are_kept) {
    if (!link) return link;
    const Key spread = link->bit == 0 ? 0 : link->bit | (link->bit - 1);
    keys = {std::ranges::lower_bound(keys, link->key & ~spread),
            std::ranges::upper_bound(keys, link->key | spread)};
    if (keys.empty() || keys.size() > spread) return keys.empty() == are_kept ? Link() : link;
    const auto& [low, high] = branch(link).halves;
    Link new_low = selected(low, keys, are_kept);
    Link new_high = selected(high, keys, are_kept);
    return new_low == low && new_high == high ? link
                                              : fork(std::move(new_low), std::move(new_high), link->bit);
  }

  /// The highest bit on which the keys of two trees, not both empty, disagree.
  static Key dividing_bit(const Link& a, const Link& b) {
    if (!a || !b) return a ? a->bit : b->bit;
    return std::max({a->bit, b->bit, std::bit_floor(a->key ^ b->key)});
  }

  static const Link& half(const Link& link, Key bit, bool is_high) {
    static const Link nothing;
    if (link && link->bit == bit) return branch(link).halves[is_high];
    return link && ((link->key & bit) != 0) == is_high ? link : nothing;
  }

  template <typename Combine>
  static Link merged(const Link& a, const Link& b, Lone lone, const Combine& combine) {
    if (a == b) return a;
    if ((!a || !b) && lone != Lone::combine) return lone == Lone::drop ? Link() : a ? a : b;
    domains::odometer() += words_per_node;
    const Key bit = dividing_bit(a, b);
    if (bit == 0) {
      const Key key = a ? a->key : b->key;
      std::optional<V> result = combine(key, a ? &value(a) : nullptr, b ? &value(b) : nullptr);
      if (!result) return {};
      if (a && *result == value(a)) return a;
      return b && *result == value(b) ? b : leaf(key, *std::move(result));
    }
    Link low = merged(half(a, bit, false), half(b, bit, false), lone, combine);
    Link high = merged(half(a, bit, true), half(b, bit, true), lone, combine);
    for (const Link* side : {&a, &b}) {
      if (low == half(*side, bit, false) && high == half(*side, bit, true)) return *side;
    }
    return fork(std::move(low), std::move(high), bit);
  }

  template <typename Predicate>
  static bool covered(const Link& a, const Link& b, const Predicate& holds) {
    if (a == b || !b) return true;
    domains::odometer() += words_per_node / 2;
    const Key bit = dividing_bit(a, b);
    if (bit == 0) return holds(a ? &value(a) : nullptr, value(b));
    return covered(half(a, bit, false), half(b, bit, false), holds) &&
           covered(half(a, bit, true), half(b, bit, true), holds);
  }

  Link root_;
};

}  // namespace stratify::analysis
