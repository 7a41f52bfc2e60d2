#include "domains/octagons/block.h"

namespace stratify::domains::octagons {
namespace {

bool are_related(const BoundMatrix& bounds, std::size_t a, std::size_t b) {
  return bounds.is_relation(2 * a, 2 * b) || bounds.is_relation(2 * a, 2 * b + 1) ||
         bounds.is_relation(2 * a + 1, 2 * b) || bounds.is_relation(2 * a + 1, 2 * b + 1);
}

struct WeightedLiteral {
  std::size_t literal;
  Integer weight;
};

/// Bounds a sum of literals by pairing them greedily, each with the partner whose relation gains the most.
std::optional<Integer> upper_bound_in(const BoundMatrix& bounds, std::span<WeightedLiteral> terms) {
  Integer sum;
  for (auto& [own, weight] : terms) {
    while (!weight.is_zero()) {
      WeightedLiteral* partner = nullptr;
      Word best_gain = 0;
      for (WeightedLiteral& other : terms) {
        const std::size_t negated = other.literal ^ 1;
        if (other.literal == own || other.weight.is_zero() || !bounds.is_relation(own, negated)) continue;
        const Word gain =
            bounds(own, own ^ 1) / 2 + bounds(other.literal, negated) / 2 - bounds(own, negated);
        if (gain > best_gain) partner = &other;
        best_gain = std::max(best_gain, gain);
      }
      if (!partner) {
        if (bounds(own, own ^ 1) == BoundMatrix::infinity) return std::nullopt;
        sum += std::exchange(weight, 0) * (bounds(own, own ^ 1) / 2);
        continue;
      }
      const Integer shared = std::min(weight, partner->weight);
      sum += shared * bounds(own, partner->literal ^ 1);
      weight -= shared;
      partner->weight -= shared;
    }
  }
  return sum;
}

}  // namespace

void Block::append_constraints(std::vector<Constraint>& constraints) const {
  for (std::size_t a = 0; a < variables_.size(); ++a) {
    append_bounds(constraints, LinearExpr::of(variables_[a]), bounds_.range(a));
    for (std::size_t j = 2 * a + 2; j < bounds_.literals(); ++j) {
      Interval range;
      if (bounds_.is_relation(2 * a, j)) range.high = bounds_(2 * a, j);
      if (bounds_.is_relation(j, 2 * a)) range.low = -bounds_(j, 2 * a);
      if (range.is_all()) continue;
      LinearExpr difference = LinearExpr::of(variables_[a]);
      difference.add_term(variables_[j / 2], j % 2 == 0 ? -1 : 1);
      append_bounds(constraints, difference, range);
    }
  }
}

Interval range_of(const Parts& parts, VarId variable) {
  const Block* block = parts.block_of(variable);
  return block ? block->bounds().range(rank(block->variables(), variable)) : parts.range(variable);
}

std::optional<Integer> upper_bound(const Parts& parts, const LinearExpr& expr) {
  Integer sum = expr.constant();
  Scratch<const Block*> done;
  for (const auto& [variable, coefficient] : expr.terms()) {
    if (const Interval* range = parts.box.find(variable)) {
      const auto& end = coefficient.sign() > 0 ? range->high : range->low;
      if (!end) return std::nullopt;
      sum += coefficient * *end;
      continue;
    }
    const Block* block = parts.block_of(variable);
    if (!block) return std::nullopt;
    if (std::find(done.begin(), done.end(), block) != done.end()) continue;
    done.push_back(block);
    Scratch<WeightedLiteral> terms;
    for (const auto& term : expr.terms())
      if (contains(block->variables(), term.variable))
        terms.push_back({literal(block->variables(), term), abs(term.coefficient)});
    const auto part = upper_bound_in(block->bounds(), {terms.data(), terms.size()});
    if (!part) return std::nullopt;
    sum += *part;
  }
  return sum;
}

BoundMatrix gather(const Parts& parts, const VarSet& variables) {
  BoundMatrix result(variables.size());
  for (std::size_t i = 0; i < variables.size(); ++i)
    if (const Interval* range = parts.box.find(variables[i])) result.narrow(i, *range);
  for (const auto& block : parts.blocks) {
    if (block->variables() == variables) return block->bounds();
    if (!overlap(block->variables(), variables)) continue;
    Scratch<std::pair<std::size_t, std::size_t>> places;
    for (std::size_t from = 0; from < block->bounds().literals(); ++from)
      if (const VarId variable = block->variables()[from / 2]; contains(variables, variable))
        places.emplace_back(from, 2 * rank(variables, variable) + from % 2);
    for (const auto& [from_row, to_row] : places)
      for (const auto& [from, to] : places) result.set(to_row, to, block->bounds()(from_row, from));
  }
  result.strengthen();
  return result;
}

Parts factor(const BoundMatrix& bounds, const VarSet& variables) {
  Parts parts;
  Scratch<bool> is_placed(variables.size());
  for (std::size_t first = 0; first < variables.size(); ++first) {
    if (is_placed[first]) continue;
    Scratch<std::size_t> members{first};
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (std::size_t other = first + 1; other < variables.size(); ++other) {
        if (is_placed[other] || !are_related(bounds, members[next], other)) continue;
        is_placed[other] = true;
        members.push_back(other);
      }
    }
    if (members.size() == 1) {
      parts.box.set(variables[first], bounds.range(first));
      continue;
    }
    std::sort(members.begin(), members.end());
    VarSet names;
    for (const std::size_t member : members) names.push_back(variables[member]);
    parts.blocks.emplace_back(new Block(std::move(names), bounds.select({members.data(), members.size()})));
  }
  return parts;
}

}  // namespace stratify::domains::octagons
