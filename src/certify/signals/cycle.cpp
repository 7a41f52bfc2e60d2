#include "certify/signals/cycle.h"

namespace stratify::certify::signals {
namespace {

/// The magnitudes that a float state is supposed to keep, one after another. Its rounding errors grow with
/// them, so from a large one it takes more descents to get near the truth.
constexpr std::array<double, 3> envelopes{0x1p16, 0x1p40, 0x1p100};
constexpr unsigned max_descents = 64;
/// Descents end when no state loses this share of its width.
constexpr double least_progress = 1e-4;

/// By node, each supposition about it as a list of ever weaker ranges.
using Suppositions = std::multimap<NodeId, std::vector<Range>>;

/// The values on the side of a constant on which zero lies.
std::optional<Range> short_of(const ir::Expr& constant) {
  const Range value = Range::of_constant(constant);
  if (!is_real(value) || Enclosure::of(value).is_zero()) return std::nullopt;
  const bool is_positive = Enclosure::of(value).low > 0;
  if (constant.type().is_integer()) {
    return Range::of(is_positive ? Interval{std::nullopt, constant.value() - 1}
                                 : Interval{constant.value() + 1, std::nullopt});
  }
  const double last = neighbour(constant.real(), constant.type(), !is_positive);
  return is_positive ? Range::reals(-infinity, last, false) : Range::reals(last, infinity, false);
}

class Supposer {
 public:
  Supposer(const Dataflow& flow, const std::vector<NodeId>& nodes) : flow_(flow), nodes_(nodes) {}

  Suppositions run() && {
    for (const NodeId id : nodes_) {
      const Node& node = flow_.nodes[id];
      if (node.kind == Node::Kind::state && node.type.is_ieee()) {
        std::vector<Range>& ranges = found_.emplace(id, std::vector<Range>())->second;
        for (const double size : envelopes) ranges.push_back(Range::reals(-size, size, false));
      } else if (node.kind == Node::Kind::place) {
        suppose_unsaturated(node.terms[0]);
      } else if (node.kind == Node::Kind::operation && node.terms[0].op() == ir::Op::convert &&
                 node.type.is_integer() && node.terms[0][0].type().is_integer()) {
        suppose(node.terms[0][0], Range::of(node.type));
      }
    }
    return std::move(found_);
  }

 private:
  void suppose(const ir::Expr& term, const Range& range) {
    if (term.op() == ir::Op::variable && contains(nodes_, term.id()) &&
        flow_.nodes[term.id()].kind != Node::Kind::state)
      found_.emplace(term.id(), std::vector{range});
  }

  void suppose_unsaturated(const ir::Expr& condition) {
    if (condition.is_logical()) {
      for (const ir::Expr& operand : condition.operands()) suppose_unsaturated(operand);
    }
    if (condition.op() != ir::Op::less && condition.op() != ir::Op::less_equal) return;
    for (const std::size_t side : {0, 1}) {
      if (condition[side].op() != ir::Op::constant) continue;
      if (const std::optional<Range> range = short_of(condition[side])) suppose(condition[1 - side], *range);
    }
  }

  const Dataflow& flow_;
  const std::vector<NodeId>& nodes_;
  Suppositions found_;
};

/// True if some state has narrowed enough to do it again.
bool descend(const Dataflow& flow, const std::vector<NodeId>& nodes, NodeRanges& known, Deriver& deriver) {
  for (const NodeId id : nodes) {
    if (flow.nodes[id].kind != Node::Kind::state)
      known.values[id] = intersection(known.values[id], deriver.derive(id, false));
  }
  deriver.refresh();
  bool has_progressed = false;
  for (const NodeId id : nodes) {
    if (flow.nodes[id].kind != Node::Kind::state) continue;
    const Range before = known.values[id];
    known.values[id] = intersection(intersection(before, deriver.derive(id, false)), deriver.lasting(id));
    const Enclosure wide = Enclosure::of(before);
    const Enclosure narrow = Enclosure::of(known.values[id]);
    has_progressed = has_progressed || before.has_nan != known.values[id].has_nan ||
                     narrow.high - narrow.low < (1 - least_progress) * (wide.high - wide.low);
  }
  return has_progressed;
}

/// Derives each node once more, at its best. True if that implies all suppositions; else weakens some.
bool verify(const std::vector<NodeId>& nodes, Suppositions& supposed, NodeRanges& known, Deriver& deriver) {
  deriver.refresh();
  bool holds = true;
  for (const NodeId id : nodes) {
    const Range derived = deriver.derive(id, true);
    known.values[id] = intersection(known.values[id], derived);
    for (auto [each, last] = supposed.equal_range(id); each != last; ++each) {
      std::vector<Range>& ranges = each->second;
      if (ranges.empty() || is_within(derived, ranges.front())) continue;
      ranges.erase(ranges.begin());
      holds = false;
    }
  }
  return holds;
}

}  // namespace

void settle_cycle(const Dataflow& flow, const std::vector<NodeId>& nodes, NodeRanges& known,
                  Deriver& deriver) {
  Suppositions supposed = Supposer(flow, nodes).run();
  // The states come last, since their next values do.
  std::vector<NodeId> order;
  for (const bool takes_states : {false, true}) {
    std::ranges::copy_if(nodes, std::back_inserter(order), [&](NodeId id) {
      return (flow.nodes[id].kind == Node::Kind::state) == takes_states;
    });
  }
  do {
    for (const NodeId id : nodes) {
      known.values[id] = flow.nodes[id].limit;
      deriver.retract(id);
    }
    for (const auto& [id, ranges] : supposed) {
      if (!ranges.empty()) known.values[id] = intersection(known.values[id], ranges.front());
    }
    for (unsigned round = 0; round < max_descents && descend(flow, nodes, known, deriver); ++round) {
    }
  } while (!verify(order, supposed, known, deriver));
}

}  // namespace stratify::certify::signals
