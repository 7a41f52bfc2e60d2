// The fixpoint behind `PointsTo`: blocks are evaluated again whenever something that they read has grown.

#include "ir/edges.h"
#include "memory/facts/points_to.h"

namespace stratify::memory {
namespace {

constexpr std::size_t max_targets = 96;
constexpr std::size_t max_contents = 128;
/// Once this much work is spent, sets and objects are kept small so that the rest goes quickly.
constexpr std::size_t work_budget = 6'000'000;
constexpr std::size_t max_targets_in_haste = 12;
constexpr std::size_t max_contents_in_haste = 24;
/// How often offsets or numbers may grow before they are widened.
constexpr unsigned patience = 6;

/// The distances from the start of a range to each of its bytes.
Strided positions_within(const Strided& length) {
  return Strided::range(0, length.is_finite() ? length.high() - 1 : length.high());
}

}  // namespace

class Solver {
 public:
  Solver(const Program& program, PointsTo& facts)
      : program_(program),
        facts_(facts),
        variable_readers_(program.variables.size()),
        object_readers_(program.regions.size()) {
    facts.variables_.resize(program.variables.size());
    facts.objects_.resize(program.regions.size());
    for (ProcedureId procedure = 0; procedure < program.routines.size(); ++procedure) index(procedure);
    facts.is_reachable_.resize(nodes_.size());
    is_dirty_.resize(nodes_.size());
    for (Label label = first_region; label < program.regions.size(); ++label) initialize(label);
  }

  void run() {
    reach(ir::NumericProgram::start, ir::Graph<Step>::entry);
    for (bool found = true; std::exchange(found, false);) {
      for (const std::size_t node : order_) {
        if (!is_dirty_[node] || !facts_.is_reachable_[node]) continue;
        is_dirty_[node] = false;
        found = true;
        evaluate(node);
      }
    }
  }

 private:
  using Content = PointsTo::Content;

  void index(ProcedureId procedure) {
    const ir::Graph<Step>& graph = program_.routines[procedure].graph;
    facts_.first_node_.push_back(nodes_.size());
    for (const BlockId block : ir::reverse_postorder(graph)) order_.push_back(nodes_.size() + block);
    for (BlockId block = 0; block < graph.blocks.size(); ++block) {
      for (const Step& step : graph.blocks[block].statements) {
        std::vector<VarId> uses = reads_of(step);
        const auto* invoke = std::get_if<ir::Invoke>(&step);
        if (invoke != nullptr && !invoke->targets.empty())
          uses.push_back(program_.routines[invoke->callee].result);
        for (const VarId used : uses) {
          std::vector<std::size_t>& readers = variable_readers_[used];
          if (readers.empty() || readers.back() != nodes_.size()) readers.push_back(nodes_.size());
        }
      }
      nodes_.emplace_back(procedure, block);
    }
  }

  void initialize(Label label) {
    const ir::Object* object = program_.regions[label].object;
    if (object == nullptr) return;
    PointsTo::ObjectFacts& facts = facts_.objects_[label];
    if (object->storage != ir::Object::Storage::fixed) {
      facts.may_be_uninitialized = true;
      return;
    }
    facts.sizes = object->size ? Strided::of(Integer(*object->size)) : Strided::naturals();
    if (object->is_outside_string) {
      facts.sizes = Strided::range(1, Strided::infinity);
      return add(label, {whole(), Targets(unknown_label)});
    }
    if (!object->is_defined) {
      if (!object->is_constant) facts_.defined_outside_.push_back(label);
      add(label, {whole(), Targets(unknown_label)});
      return expose(Targets(label));
    }
    std::int64_t end = 0;
    const auto add_zeros = [&](std::int64_t next) {
      if (next > end) add(label, {{Strided::range(end, next - 1), 1}, Targets(null_label)});
    };
    for (const ir::InitialValue& initial : object->initial) {
      const auto offset = static_cast<std::int64_t>(initial.offset);
      // Gaps too small for a pointer are padding.
      if (offset - end >= program_.source->pointer_bytes) add_zeros(offset);
      const Expr value = program_.with_labels(initial.value);
      expose_converted(value);
      add(label, content_of(value, {Strided::point(offset), initial.bytes}));
      end = offset + initial.bytes;
    }
    add_zeros(facts.sizes.high());
  }

  static Span whole() { return {Strided::naturals(), 1}; }

  Content content_of(const Expr& value, const Span& span) const {
    if (value.type().is_pointer()) return {span, facts_.kept_targets(value), true};
    return {span, Targets(value.is_constant(0) ? null_label : unknown_label)};
  }

  void reach(ProcedureId procedure, BlockId block) {
    const std::size_t node = facts_.first_node_[procedure] + block;
    if (!facts_.is_reachable_[node]) facts_.is_reachable_[node] = is_dirty_[node] = true;
  }

  template <typename Nodes>
  void wake(const Nodes& nodes) {
    for (const std::size_t node : nodes) is_dirty_[node] = true;
  }

  /// Whatever an exposed object holds can be loaded through an unknown pointer, so it is exposed too.
  void expose(const Targets& targets) {
    std::vector<Label> pending;
    const auto push = [&](const Targets& found) {
      for (const Target& target : found) {
        if (target.label >= first_region && !std::exchange(facts_.objects_[target.label].is_exposed, true))
          pending.push_back(target.label);
      }
    };
    push(targets);
    while (!pending.empty()) {
      const Label label = pending.back();
      pending.pop_back();
      wake(object_readers_[label]);
      if (facts_.objects_[label].may_be_uninitialized) note_uninitialized(unknown_label);
      for (const Content& content : facts_.objects_[label].contents) push(content.targets);
    }
  }

  /// Of `unknown_label`, this says that some exposed object may be uninitialised.
  void note_uninitialized(Label label) {
    if (std::exchange(facts_.objects_[label].may_be_uninitialized, true)) return;
    wake(object_readers_[label]);
    if (facts_.objects_[label].is_exposed) note_uninitialized(unknown_label);
  }

  void expose_converted(const Expr& expr) {
    if (expr.op() == Op::convert && expr[0].type().is_pointer()) expose(facts_.targets(expr[0]));
    for (const Expr& operand : expr.operands()) expose_converted(operand);
  }

  void note_wild_write() {
    if (std::exchange(facts_.has_wild_write_, true)) return;
    for (Label label = first_region; label < object_readers_.size(); ++label) {
      if (facts_.objects_[label].is_exposed) wake(object_readers_[label]);
    }
  }

  bool is_in_haste() const { return work_ > work_budget; }

  bool merge(Targets& into, const Targets& added, unsigned& growths) {
    const Targets::Growth growth = into.merge(added, growths >= patience);
    if (growth.offsets) ++growths;
    work_ += added.size();
    if (into.is_collapsed()) {
      expose(added);
    } else if (into.size() > max_targets ||
               (is_in_haste() && into.size() > (into.has(unknown_label) ? 2 : max_targets_in_haste))) {
      expose(into);
      into.collapse();
      return true;
    }
    return growth.any;
  }

  void assign(VarId variable, const Targets& targets) {
    PointsTo::VariableFacts& facts = facts_.variables_[variable];
    if (merge(facts.targets, targets, facts.growths)) wake(variable_readers_[variable]);
  }

  void assign(VarId variable, const Strided& numbers) {
    PointsTo::VariableFacts& facts = facts_.variables_[variable];
    const Strided limits = Strided::of(program_.variables[variable].type);
    const Strided fitting = numbers.clipped(limits.low(), limits.high());
    if (facts.numbers.includes(fitting)) return;
    facts.numbers = ++facts.growths > patience ? widen(facts.numbers, fitting) : join(facts.numbers, fitting);
    facts.numbers = facts.numbers.clipped(limits.low(), limits.high());
    wake(variable_readers_[variable]);
  }

  void assign(VarId variable, const Expr& value) {
    if (program_.variables[variable].type.is_pointer()) return assign(variable, facts_.kept_targets(value));
    assign(variable, facts_.numbers(value));
  }

  /// The entry that `content` joins: one for the same bytes or, if the object has too many, the one whose
  /// offsets suffer least.
  Content* place_for(std::vector<Content>& contents, const Content& content) {
    work_ += contents.size() / 4;
    const auto is_like = [&](const Content& other) {
      return other.is_pointer == content.is_pointer && other.span.bytes == content.span.bytes &&
             (content.is_pointer || other.targets.has(null_label) == content.targets.has(null_label));
    };
    const bool is_full = contents.size() >= (is_in_haste() ? max_contents_in_haste : max_contents);
    for (Content& other : contents) {
      const bool may_share = !content.is_pointer || is_full;
      if (is_like(other) &&
          (may_share ? other.span.offsets.includes(content.span.offsets) : other.span == content.span))
        return &other;
    }
    Content* best = nullptr;
    std::int64_t least = 0;
    for (Content& other : is_full ? std::span(contents) : std::span<Content>()) {
      if (!is_like(other)) continue;
      const std::int64_t added =
          join(other.span.offsets, content.span.offsets).count() - other.span.offsets.count();
      if (best == nullptr || added < least) {
        best = &other;
        least = added;
      }
    }
    return best;
  }

  void add(Label label, const Content& content) {
    if (content.span.offsets.is_empty() || content.targets.empty()) return;
    PointsTo::ObjectFacts& facts = facts_.objects_[label];
    if (facts.is_exposed || program_.regions[label].object->is_volatile) expose(content.targets);
    Content* place = place_for(facts.contents, content);
    if (place == nullptr) place = &facts.contents.emplace_back(Content{content.span, {}, content.is_pointer});
    bool changed = merge(place->targets, content.targets, place->growths);
    if (Strided& offsets = place->span.offsets; !offsets.includes(content.span.offsets)) {
      offsets = is_running_ && ++place->growths > patience ? widen(offsets, content.span.offsets)
                                                           : join(offsets, content.span.offsets);
      changed = true;
    }
    if (changed) wake(object_readers_[label]);
  }

  /// Whether the label is an object. The current block is evaluated again when its facts grow.
  bool watch(Label label) {
    const bool is_object = program_.regions[label].object != nullptr;
    if (is_object || label == unknown_label) object_readers_[label].insert(node_);
    return is_object;
  }

  /// Calls `write` on each object that a store through `pointer` may change, and returns whether the store
  /// may also go where we cannot follow.
  template <typename Write>
  bool store(const Expr& pointer, const Write& write) {
    const Targets targets = facts_.targets(pointer);
    for (const Target& target : targets) {
      if (!watch(target.label) || program_.regions[target.label].is_read_only()) continue;
      facts_.objects_[target.label].is_written = true;
      write(target);
    }
    if (targets.has(unknown_label)) note_wild_write();
    return targets.has(unknown_label) || targets.has(device_label);
  }

  /// A write that starts or ends inside a pointer leaves an address that is neither the old one nor the new.
  /// Other numbers than zero read as unknown anyway, and an object that may be uninitialised as invalid.
  void tear_pointers(const Target& target, const Strided& length) {
    const PointsTo::ObjectFacts& facts = facts_.objects_[target.label];
    if (facts.may_be_uninitialized) return;
    const Strided starts = facts_.span_of(target, length).offsets;
    std::vector<Span> torn;
    for (const Content& content : facts.contents) {
      const auto cuts = [&](const Strided& edges) {
        return !(edges - content.span.offsets).clipped(1, content.span.bytes - 1).is_empty();
      };
      const bool is_null = content.targets.size() == 1 && content.targets.has(null_label);
      if (content.is_pointer && !is_null && (cuts(starts) || cuts(starts + length)))
        torn.push_back(content.span);
    }
    for (const Span& span : torn) add(target.label, {span, Targets(invalid_label), true});
  }

  /// Each byte of a range, as a span of one byte.
  Span bytes_of(const Target& target, const Strided& length) const {
    return facts_.span_of({target.label, facts_.span_of(target, length).offsets + positions_within(length)},
                          1);
  }

  void evaluate(std::size_t node) {
    is_running_ = true;
    node_ = node;
    const auto [procedure, block] = nodes_[node];
    const ir::Block<Step>& body = program_.routines[procedure].graph.blocks[block];
    for (const Step& step : body.statements) {
      for_each_expression(step, [&](const Expr& expr) { expose_converted(expr); });
      if (facts_.stops(step)) return;
      std::visit([&](const auto& part) { apply(part); }, step);
    }
    for (const BlockId successor : body.successors) reach(procedure, successor);
  }

  template <typename Part>
  void apply(const Part& /*changes_nothing*/) {}

  void apply(const ir::Assign& step) { assign(step.target, step.value); }
  void apply(const ir::MeasureString& step) { assign(step.target, Strided::naturals()); }

  void apply(const ir::Invoke& step) {
    const Routine& callee = program_.routines[step.callee];
    for (std::size_t index = 0; index < step.arguments.size(); ++index)
      assign(callee.parameters[index], step.arguments[index]);
    reach(step.callee, callee.graph.entry);
    if (!step.targets.empty()) assign(step.targets[0], program_.use(callee.result));
  }

  void apply(const ir::Allocate& step) {
    const Strided added = facts_.numbers(step.bytes).clipped(0, Strided::infinity);
    for (const Label label : {step.object, program_.regions[step.object].older}) {
      if (label == none) continue;
      if (Strided& sizes = facts_.objects_[label].sizes; !sizes.includes(added)) {
        sizes = join(sizes, added);
        wake(object_readers_[label]);
      }
      if (step.target != none) assign(step.target, Targets(label));
    }
  }

  void apply(const ir::Load& step) {
    const bool is_pointer = program_.variables[step.target].type.is_pointer();
    if (!is_pointer) assign(step.target, Strided::all());
    if (is_pointer && step.is_volatile) assign(step.target, Targets(unknown_label));
    for (const Target& target : facts_.targets(step.pointer)) {
      watch(target.label);
      const Span span = facts_.span_of(target, step.bytes);
      work_ += facts_.objects_[target.label].contents.size() / 4;
      if (is_pointer) assign(step.target, facts_.pointers_at(target.label, span));
      // The bytes of a pointer, read as anything but that pointer, can be put together again.
      for (const Content& content : facts_.objects_[target.label].contents) {
        if (content.is_pointer && may_overlap(content.span, span) &&
            !(is_pointer && !step.is_volatile && is_aligned(content.span, span)))
          expose(content.targets);
      }
    }
  }

  void apply(const ir::Store& step) {
    Content content = content_of(step.value, {});
    const bool is_lost = store(step.pointer, [&](const Target& target) {
      content.span = facts_.span_of(target, step.bytes);
      add(target.label, content);
      if (step.value.is_constant(0)) tear_pointers(target, Strided::point(step.bytes));
    });
    if (is_lost) expose(content.targets);
  }

  void apply(const ir::Fill& step) {
    const bool is_zero = step.value && step.value->is_constant(0);
    const Strided length = facts_.numbers(step.bytes);
    store(step.destination, [&](const Target& target) {
      add(target.label, {bytes_of(target, length), Targets(is_zero ? null_label : unknown_label)});
      if (is_zero) tear_pointers(target, length);
    });
  }

  void apply(const ir::Copy& step) {
    const Strided length = facts_.lengths(step);
    // What the source holds, at offsets from the start of the range.
    std::vector<Content> moved;
    bool moves_uninitialized = false;
    const Span everywhere{positions_within(length), 1};
    for (const Target& source : facts_.targets(step.source)) {
      if (source.label <= invalid_label) continue;
      const PointsTo::ObjectFacts& facts = facts_.objects_[source.label];
      if (!watch(source.label) || facts_.pointers_at(source.label, {}).has(unknown_label))
        moved.push_back({everywhere, Targets(unknown_label)});
      moves_uninitialized = moves_uninitialized || facts.may_be_uninitialized;
      for (const Content& content : facts.contents) {
        const Strided lanes = overlaps(content.span, facts_.span_of(source, length));
        if (lanes.is_empty()) continue;
        const Content part{{lanes, content.span.bytes}, content.targets, content.is_pointer};
        if (Content* like = place_for(moved, part)) {
          like->span.offsets = join(like->span.offsets, lanes);
          merge(like->targets, part.targets, like->growths);
        } else {
          moved.push_back(part);
        }
      }
    }
    const bool is_lost = store(step.destination, [&](const Target& target) {
      if (moves_uninitialized) note_uninitialized(target.label);
      const Strided starts = facts_.span_of(target, length).offsets;
      for (Content content : moved) {
        const std::int64_t size = facts_.objects_[target.label].sizes.high();
        content.span.offsets = (content.span.offsets + starts).clipped(1 - content.span.bytes, size);
        add(target.label, content);
      }
      tear_pointers(target, length);
    });
    for (const Content& content : moved) {
      if (is_lost) expose(content.targets);
    }
  }

  void apply(const Escape& step) {
    const Reach reached = facts_.reach(step);
    for (const Label label : reached.read) {
      watch(label);
      expose(Targets(label));
    }
    for (const Label label : reached.written) {
      watch(label);
      facts_.objects_[label].is_written = true;
      add(label, {whole(), Targets(unknown_label)});
    }
    if (reached.writes_exposed) note_wild_write();
    for (Label label = first_region; step.all_memory && label < object_readers_.size(); ++label) watch(label);
  }

  const Program& program_;
  PointsTo& facts_;
  std::vector<std::pair<ProcedureId, BlockId>> nodes_;
  std::vector<std::size_t> order_;
  std::vector<bool> is_dirty_;
  std::vector<std::vector<std::size_t>> variable_readers_;
  std::vector<std::set<std::size_t>> object_readers_;
  std::size_t node_ = 0;  ///< The one being evaluated.
  std::size_t work_ = 0;
  bool is_running_ = false;  ///< Static initialisers are finitely many, so they are never widened.
};

PointsTo::PointsTo(const Program& program) : program_(program) { Solver(program, *this).run(); }

}  // namespace stratify::memory
