#include "memory/facts/reloads.h"

#include "ir/edges.h"

namespace stratify::memory {
namespace {

constexpr std::size_t max_equalities = 64;
constexpr std::uint32_t max_size = 24;

/// `value` is what a variable holds or, if there is none, what `bytes` bytes at `pointer` do. Expressions are
/// canonical: they name no variable that has an equality of its own.
struct Equality {
  VarId variable = none;
  Expr value;
  Expr pointer;
  std::int64_t bytes = 0;
  Type type;
  VarSet reads;
  Targets targets;
};

using Equalities = std::vector<std::shared_ptr<const Equality>>;

/// A pointer as a base and a constant number of bytes.
std::pair<Expr, Integer> split(Expr pointer) {
  Integer offset;
  while ((pointer.op() == Op::advance || pointer.op() == Op::element) && pointer[1].is_integer_constant()) {
    offset += pointer[1].value() * pointer.value();
    pointer = Expr(pointer[0]);
  }
  return {pointer, offset};
}

class Forwarder {
 public:
  Forwarder(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes,
            const std::vector<ObjectLayout>& layouts)
      : program_(program),
        points_to_(points_to),
        lifetimes_(lifetimes),
        layouts_(layouts),
        has_threads_(program.has_asynchronous_code()) {}

  /// One sweep, which knows nothing at the head of a loop.
  void run(ir::Graph<Step>& graph, ProcedureId procedure) {
    const ir::Edges predecessors = ir::predecessors(graph);
    std::vector<Equalities> at_end(graph.blocks.size());
    for (const BlockId block : ir::reverse_postorder(graph)) {
      if (!points_to_.is_reachable(procedure, block)) continue;
      bool is_first = true;
      known_.clear();
      for (const BlockId predecessor : predecessors[block]) {
        if (!points_to_.is_reachable(procedure, predecessor)) continue;
        if (std::exchange(is_first, false)) known_ = at_end[predecessor];
        std::erase_if(known_,
                      [&](const auto& known) { return std::ranges::count(at_end[predecessor], known) == 0; });
      }
      std::vector<Step> steps;
      for (const Step& step : graph.blocks[block].statements) {
        steps.push_back(step);
        if (const std::optional<ir::Assign> reload = pass(step)) steps.emplace_back(*reload);
      }
      graph.blocks[block].statements = std::move(steps);
      at_end[block] = known_;
    }
  }

 private:
  Expr canonical(const Expr& expr) const {
    return ir::rewrite(expr, [&](const Expr& node) {
      if (node.op() != Op::variable) return node;
      const auto found =
          std::ranges::find(known_, node.id(), [](const auto& known) { return known->variable; });
      return found == known_.end() ? node : (*found)->value;
    });
  }

  /// Skips an equality that speaks of the old value of `assigned`.
  void add(Equality equality, VarId assigned) {
    equality.reads = set_union(ir::variables_of(equality.value), ir::variables_of(equality.pointer));
    const bool is_in_memory = equality.variable == none;
    if (!equality.value.is_deterministic() || !equality.pointer.is_deterministic() ||
        equality.value.size() + equality.pointer.size() > max_size ||
        contains(is_in_memory ? ir::variables_of(equality.pointer) : equality.reads, assigned))
      return;
    if (known_.size() == max_equalities) known_.erase(known_.begin());
    known_.push_back(std::make_shared<Equality>(std::move(equality)));
  }

  void forget_variable(VarId variable) {
    std::erase_if(known_, [&](const auto& known) {
      return known->variable == variable || contains(known->reads, variable);
    });
  }

  bool is_exposed(const Target& target) const {
    return target.label == unknown_label || target.label == device_label ||
           points_to_.object(target.label).is_exposed;
  }

  bool may_alias(const Equality& known, const Expr& pointer, const Targets& targets,
                 std::int64_t bytes) const {
    const auto [base, offset] = split(pointer);
    if (const auto [own_base, own] = split(known.pointer); base == own_base && bytes < Strided::infinity)
      return own < offset + bytes && offset < own + known.bytes;
    const auto any_exposed = [&](const Targets& set) {
      return std::ranges::any_of(set, [&](const Target& target) { return is_exposed(target); });
    };
    if ((targets.has(unknown_label) && any_exposed(known.targets)) ||
        (known.targets.has(unknown_label) && any_exposed(targets)))
      return true;
    return std::ranges::any_of(targets, [&](const Target& target) {
      const auto own = std::ranges::lower_bound(known.targets, target.label, {}, &Target::label);
      return target.label >= first_region && own != known.targets.end() && own->label == target.label &&
             may_overlap({own->offsets, known.bytes}, {target.offsets, bytes});
    });
  }

  void forget_memory(const Expr& pointer, std::int64_t bytes) {
    const Targets targets = points_to_.targets(pointer);
    const Expr place = canonical(pointer);
    std::erase_if(known_, [&](const auto& known) {
      return known->variable == none && may_alias(*known, place, targets, bytes);
    });
  }

  /// A pointer that is loaded after its object has ended must come from memory, where it is marked as dead.
  void forget_pointers_to(const std::vector<Label>& ended) {
    if (ended.empty()) return;
    const auto has_ended = [&](const Target& target) { return contains(ended, target.label); };
    std::erase_if(known_, [&](const auto& known) {
      return known->value.type().is_pointer() &&
             std::ranges::any_of(points_to_.targets(known->value), has_ended);
    });
  }

  /// Whether a place keeps its value between two steps.
  bool is_stable(const Targets& targets) const {
    return std::ranges::none_of(targets, [&](const Target& target) {
      const ir::Object* object = program_.regions[target.label].object;
      return target.label == device_label ||
             (target.label == unknown_label &&
              (has_threads_ || !program_.findings->device_buffers.empty())) ||
             (object != nullptr &&
              (points_to_.is_volatile(target.label) || lifetimes_[target.label].is_raced));
    });
  }

  /// False for a place with a variable of its own, which guards refine better than a copy.
  bool is_worth_forwarding(const Targets& targets, std::int64_t bytes) const {
    const std::vector<Target> objects = objects_among(program_, targets);
    if (objects.size() != 1 || targets.has(unknown_label) || !lifetimes_[objects[0].label].is_unique)
      return true;
    const Span span{objects[0].offsets, bytes};
    return !span.offsets.is_point() || program_.regions[objects[0].label].older != none ||
           std::ranges::count(layouts_[objects[0].label].views, span, &View::span) == 0;
  }

  std::optional<ir::Assign> pass(const ir::Load& load) {
    if (load.is_volatile) {
      forget_variable(load.target);
      return std::nullopt;
    }
    const Type type = program_.variables[load.target].type;
    const Expr pointer = canonical(load.pointer);
    const auto found = std::ranges::find_if(known_, [&](const auto& known) {
      return known->variable == none && known->bytes == load.bytes && known->type == type &&
             split(known->pointer) == split(pointer) &&
             !contains(ir::variables_of(known->value), load.target);
    });
    const std::optional<Expr> value = found == known_.end() ? std::nullopt : std::optional((*found)->value);
    forget_variable(load.target);
    Targets targets = points_to_.targets(load.pointer);
    const bool is_wanted = is_worth_forwarding(targets, load.bytes);
    if (value) {
      add({.variable = load.target, .value = *value}, load.target);
      return is_wanted ? std::optional(ir::Assign{load.target, *value}) : std::nullopt;
    }
    if (is_stable(targets))
      add({none, program_.use(load.target), pointer, load.bytes, type, {}, std::move(targets)}, load.target);
    return std::nullopt;
  }

  /// Takes in a step. The load stays for its check, and the result, if any, is to follow it.
  std::optional<ir::Assign> pass(const Step& step) {
    if (const auto* load = std::get_if<ir::Load>(&step)) return pass(*load);
    forget_pointers_to(lifetimes_.ended_by(step));
    if (const auto* assign = std::get_if<ir::Assign>(&step)) {
      const Expr value = canonical(assign->value);
      forget_variable(assign->target);
      // A number with a name is refined by guards, so it must not give way to its definition.
      if (value.type().is_pointer() || !program_.variables[assign->target].is_named())
        add({.variable = assign->target, .value = value}, assign->target);
    } else if (const auto* store = std::get_if<ir::Store>(&step)) {
      forget_memory(store->pointer, store->bytes);
      if (Targets targets = points_to_.targets(store->pointer); is_stable(targets)) {
        add({.value = canonical(store->value),
             .pointer = canonical(store->pointer),
             .bytes = store->bytes,
             .type = store->type,
             .targets = std::move(targets)},
            none);
      }
    } else if (const auto* copy = std::get_if<ir::Copy>(&step)) {
      forget_memory(copy->destination, points_to_.lengths(*copy).high());
    } else if (const auto* fill = std::get_if<ir::Fill>(&step)) {
      forget_memory(fill->destination, points_to_.numbers(fill->bytes).high());
    } else if (const auto* allocate = std::get_if<ir::Allocate>(&step)) {
      forget_memory(Expr::object_address(allocate->object), Strided::infinity);
    } else if (std::holds_alternative<Rewind>(step)) {
      known_.clear();
    } else if (std::holds_alternative<Escape>(step) || std::holds_alternative<ir::Invoke>(step)) {
      std::erase_if(known_, [](const auto& known) { return known->variable == none; });
    }
    if (!std::holds_alternative<ir::Assign>(step))
      for_each_target(step, [&](VarId target) { forget_variable(target); });
    return std::nullopt;
  }

  const Program& program_;
  const PointsTo& points_to_;
  const Lifetimes& lifetimes_;
  const std::vector<ObjectLayout>& layouts_;
  const bool has_threads_;
  Equalities known_;
};

}  // namespace

void forward_loads(Program& program, const PointsTo& points_to, const Lifetimes& lifetimes,
                   const std::vector<ObjectLayout>& layouts) {
  Forwarder forwarder(program, points_to, lifetimes, layouts);
  for (ProcedureId procedure = 0; procedure < program.routines.size(); ++procedure)
    forwarder.run(program.routines[procedure].graph, procedure);
}

}  // namespace stratify::memory
