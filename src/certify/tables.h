#pragma once

#include <deque>
#include <map>
#include <optional>
#include <variant>

#include "certify/encoder.h"
#include "ir/proof.h"

namespace stratify::certify {

/// The versions that tables go through. A read is resolved back through the writes before it, and what is
/// known of all elements is instantiated at each index that is read, so no quantifier is needed (Bradley,
/// Manna and Sipma, "What's decidable about arrays?").
class Tables {
 public:
  using Version = std::uint32_t;
  /// The values of the variables of an expression, kept for later.
  using Snapshot = std::map<VarId, Value>;

  struct Known {
    const ir::Fact* fact;
    Snapshot values;
    /// What the fact means for ranges; missing unless it holds wherever its version is used.
    std::optional<Range> allowed;
  };

  Tables(Formula& formula, Encoder& encoder) : formula_(formula), encoder_(encoder) {}

  Version unknown(const ir::Variable& table);
  Version write(Version before, Value index, Value value);
  Version reset(Version before, const ir::Reset& statement, const ir::Variable& table, Snapshot values,
                PlaceId place);
  /// The version of whichever edge was taken.
  Version merge(const std::vector<std::pair<PlaceId, Version>>& edges);
  /// The same contents, of which `facts` are known under `guard`.
  Version constrain(Version before, std::vector<Known> facts, const Guard& guard);
  /// Whether this very fact, which names no other variable, was assumed of this version.
  bool is_given(Version version, const ir::Fact& fact) const;

  Element read(Version version, const Value& index, const Guard& guard);
  /// The element as a lemma sees it: zero outside a table with a `length`, and some fixed value where it has
  /// none.
  z3::expr total_read(Version version, std::uint64_t length, const z3::expr& index, const Guard& guard);
  /// The sum of those from 0 to `end - 1`. How it grows with `end` is left to the caller to say.
  z3::expr prefix_sum(Version version, std::uint64_t length, const z3::expr& end, const Guard& guard);

 private:
  struct Unknown {
    z3::func_decl exists;
    z3::func_decl value;
  };
  struct Written {
    Value index;
    Value value;
  };
  struct Filled {
    const ir::Reset* statement;
    Snapshot values;
    PlaceId place;
    z3::func_decl stays;
    z3::func_decl value;
  };
  struct Merged {
    std::vector<PlaceId> edges;
  };
  struct Constrained {
    /// By index. Those about all elements have none, and come first.
    std::multimap<std::optional<Integer>, Known> facts;
    Guard guard;
  };
  struct Node {
    ir::Type type;
    std::vector<Version> before;
    std::variant<Unknown, Written, Filled, Merged, Constrained> change;
    std::uint64_t length = 0;  ///< That of the table, if it has one.
  };

  Version add(Node node);
  z3::expr base_sum(Version version, const z3::expr& end);
  Element absent(ir::Type type) const;
  Element leading(const Filled& filled, const Value& index, Element rest);
  Element resolve(const Node& node, const Filled& filled, const Value& index);
  Element resolve(const Constrained& constrained, const Value& index, const Guard& guard, Element element);
  Element resolve(const Node& node, const Value& index, const Guard& guard,
                  const std::map<Version, Element>& earlier);

  Formula& formula_;
  Encoder& encoder_;
  std::deque<Node> nodes_;
  std::map<Version, z3::func_decl> sums_;
  unsigned depth_ = 0;   ///< Of reads within reads, as a reset may read another table.
  unsigned copies_ = 0;  ///< The resets of that kind that the outermost read has followed.
};

Tables::Snapshot snapshot(const ir::Expr& expr, const Scope& scope);

/// Encodes the condition of a fact about a table, for one element.
Value encode_at(Encoder& encoder, const ir::Fact& fact, const Element& element, const Scope& scope,
                const Guard& guard);

}  // namespace stratify::certify
