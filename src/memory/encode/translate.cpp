#include "memory/encode/translate.h"

#include "memory/arithmetic.h"
#include "memory/encode/checks.h"
#include "memory/encode/ends.h"
#include "memory/encode/measure.h"
#include "memory/encode/observables.h"
#include "memory/expand/live_variables.h"

namespace stratify::memory {
namespace {

std::vector<VarId> variables_in(const Slot& slot) {
  std::vector<VarId> variables;
  std::ranges::copy_if(slot.variables, std::back_inserter(variables), [](VarId id) { return id != none; });
  return variables;
}

class Translator {
 public:
  explicit Translator(const Encoding& encoding) : in_(encoding), cells_(encoding), strings_(encoding) {
    for (Label label = first_region; label < in_.layouts.size(); ++label) {
      const ObjectLayout& layout = in_.layouts[label];
      if ((layout.views.empty() && !layout.tracks_terminator) || !in_.points_to.may_change(label)) continue;
      changing_.push_back(label);
      if (in_.points_to.object(label).is_exposed && !in_.object(label).is_constant) exposed_.push_back(label);
    }
  }

  void run() {
    ir::NumericProgram& result = in_.draft.program;
    result.procedures.resize(in_.program.routines.size());
    result.contexts = in_.program.contexts;
    for (ProcedureId procedure = 0; procedure < result.procedures.size(); ++procedure) translate(procedure);
    for (ir::EntryReturn place : in_.program.returns) {
      if (place.value) place.value = in_.values.number_of(*place.value);
      result.returns.push_back(std::move(place));
    }
    result.passed_elsewhere = in_.program.passed_elsewhere;
    result.skipped_functions = in_.program.skipped_functions;
  }

 private:
  void translate(ProcedureId id) {
    const Routine& routine = in_.program.routines[id];
    ir::Procedure& procedure = in_.draft.program.procedures[id];
    const std::vector<VarSet> live_in = live_variables(
        routine, [&](VarId variable) { return !in_.values.slot_of(variable).targets.empty(); });
    procedure.function = routine.function;
    procedure.graph.blocks.resize(routine.graph.blocks.size());
    for (const VarId parameter : routine.parameters)
      std::ranges::copy(variables_in(in_.values.slot_of(parameter)),
                        std::back_inserter(procedure.parameters));
    if (routine.result != none) procedure.results = variables_in(in_.values.slot_of(routine.result));
    for (BlockId block = 0; block < routine.graph.blocks.size(); ++block) {
      if (!in_.points_to.is_reachable(id, block)) continue;
      in_.out.move_to(id, block, routine.contexts[block]);
      if (id == ir::NumericProgram::start && block == routine.graph.entry) initialize_memory();
      translate(routine.graph.blocks[block], live_in);
    }
    for (const Loop& loop : routine.loops) {
      if (in_.points_to.is_reachable(id, loop.head))
        procedure.loops.push_back({loop.source, loop.head, observables_of(in_, cells_, loop)});
    }
  }

  void initialize_memory() {
    for (Label label = first_region; label < in_.layouts.size(); ++label) {
      for (const Cell& cell : cells_.of(label)) cell.initialize();
      strings_.initialize(label);
      if (in_.program.regions[label].older == none) continue;
      has_instance_[label] = in_.draft.add({.type = Type::boolean(), .is_label = true}, Role::memory);
      in_.out.assign(has_instance_[label], number(0));
      if (const VarId size = in_.values.size_variable(label); size != none) in_.out.assign(size, number(0));
    }
  }

  void translate(const ir::Block<Step>& block, const std::vector<VarSet>& live_in) {
    // The pointers that keep their value across each step that may end or age an object.
    std::map<const Step*, VarSet> survivors;
    VarSet live = ir::live_after(block, live_in);
    for (auto step = block.statements.rbegin(); step != block.statements.rend(); ++step) {
      if (!in_.lifetimes.ended_by(*step).empty() || !in_.lifetimes.replaced_by(*step).empty()) {
        VarSet& kept = survivors[&*step] = live;
        for_each_target(*step, [&](VarId target) { erase(kept, target); });
      }
      step_back(*step, live);
    }
    for (const Step& step : block.statements) {
      if (in_.points_to.stops(step)) return;
      const auto kept = survivors.find(&step);
      const bool is_call = std::holds_alternative<ir::Invoke>(step);
      if (kept != survivors.end() && !is_call) age_pointers(in_, cells_, step, kept->second);
      std::visit([&](const auto& part) { apply(part); }, step);
      if (kept == survivors.end()) continue;
      if (is_call) age_pointers(in_, cells_, step, kept->second);
      invalidate_pointers(in_, cells_, step, kept->second);
    }
    in_.out.block().successors = block.successors;
  }

  void assign(VarId variable, const Value& value) {
    // An allocator that fails overwrites its result with null: the size stays, so that it survives the join.
    const bool is_named = in_.program.variables[variable].is_named();
    in_.out.assign_together(in_.values.pack(in_.values.slot_of(variable), value, is_named));
  }

  /// Checks of variables are resolved by now, and the end of a scope only invalidates pointers.
  template <typename Part>
  void apply(const Part& /*step*/) {}

  void apply(const ir::Assign& step) { assign(step.target, in_.values.evaluate_kept(step.value)); }
  void apply(const ir::Declare& step) {
    const Type type = in_.program.variables[step.variable].type;
    if (!type.is_pointer()) assign(step.variable, in_.values.indeterminate(type));
  }

  void apply(const ir::Assume& step) { in_.out.assume(in_.values.number_of(step.condition)); }
  void apply(const CheckCallable& step) { check_callable(in_, step); }
  void apply(const ir::CheckAccess& step) {
    check_access(in_, step);
    if (step.initialized == none) return;
    // One arbitrary byte stands for all.
    const Expr bytes = in_.out.hold(in_.values.folded(step.bytes));
    const Expr is_empty = at_most(bytes, number(0));
    Value pointer = in_.values.evaluate(step.pointer);
    pointer.offset = pointer.offset +
                     in_.out.hold(ir::between(number(0), ir::select(is_empty, number(0), bytes - number(1))));
    pointer.targets = pointer.targets.moved(Strided::naturals());
    const Expr is_set = cells_.load(pointer, 1, Type::integer(8, true)).is_initialized;
    in_.out.check(step.initialized, ir::select(is_empty, number(1), is_set), false);
  }
  void apply(const ir::Free& step) { check_release(in_, in_.values.evaluate(step.pointer), step.lifetime); }

  void apply(const ir::Check& step) {
    std::vector<ir::Shown> shown;
    for (const ir::Shown& value : step.shown) {
      if (!value.value.type().is_pointer()) shown.push_back({value.text, in_.values.number_of(value.value)});
    }
    in_.out.check(step.id, in_.values.number_of(step.condition), step.stops, std::move(shown),
                  step.is_settled);
  }

  void apply(const ir::Load& step) {
    const Value pointer = in_.values.evaluate(step.pointer);
    const Type type = in_.program.variables[step.target].type;
    if (step.is_volatile) {
      return assign(step.target, in_.values.arbitrary(type, in_.values.slot_of(step.target).targets));
    }
    Datum datum = cells_.load(pointer, step.bytes, type);
    const bool is_tacit = step.initialized != none && in_.program.source->checks[step.initialized].is_tacit;
    if (!is_tacit || !cells_.is_initialized(pointer).is_constant(1))
      in_.out.check(step.initialized, datum.is_initialized, false);
    if (step.bytes == 1 && type.is_integer())
      datum.value.main = ir::select(strings_.is_terminator(pointer), number(0), datum.value.main);
    assign(step.target, datum.value);
  }

  /// The objects that a write may change. What an unknown pointer may reach is forgotten by `finish_write`.
  std::vector<Place> destinations(const Value& pointer) const {
    std::vector<Place> places = places_of(in_.program, pointer);
    std::erase_if(places, [&](const Place& place) { return in_.points_to.is_frozen(place.target.label); });
    return places;
  }

  void finish_write(const Value& pointer, bool may_unset = false) {
    if (!pointer.targets.has(unknown_label) || exposed_.empty()) return;
    in_.out.when(has_label(pointer, unknown_label), [&] { forget(exposed_, may_unset); });
  }

  template <typename Labels>
  void forget(const Labels& labels, bool may_unset = false) {
    for (const Label label : labels) {
      if (!in_.is_visible(label)) continue;
      for (const Cell& cell : cells_.of(label)) cell.forget(may_unset);
      strings_.forget(label);
    }
  }

  void apply(const ir::Store& step) {
    const Value pointer = in_.values.evaluate(step.pointer);
    const Value value = in_.values.evaluate_kept(step.value);
    std::optional<Expr> byte;
    if (step.type.is_integer() && (step.bytes == 1 || value.main.is_constant(0))) byte = value.main;
    for (const Place& place : destinations(pointer)) {
      cells_.store(place, step.bytes, step.type, value);
      strings_.write(place, number(step.bytes), byte);
    }
    finish_write(pointer);
  }

  void apply(const ir::Fill& step) {
    const Value pointer = in_.values.evaluate(step.destination);
    std::optional<Expr> byte;
    if (step.value) byte = in_.values.folded(*step.value);
    for (const Place& place : destinations(pointer)) {
      cells_.fill(place, in_.values.folded(step.bytes), in_.points_to.numbers(step.bytes), byte);
      strings_.write(place, in_.values.folded(step.bytes), byte);
    }
    finish_write(pointer);
  }

  void apply(const ir::Copy& step) {
    const Value pointer = in_.values.evaluate(step.destination);
    const Value source = in_.values.evaluate(step.source);
    const std::vector<Place> places = destinations(pointer);
    Expr bytes = in_.values.folded(step.bytes);
    if (step.is_clipped) {
      const bool has_size = source.size && !may_go_elsewhere(source);
      const Expr rest =
          in_.out.hold(has_size ? gathered(*source.size - source.offset) : ir::between(number(0), bytes));
      bytes = in_.out.hold(ir::select(at_most(rest, bytes), rest, bytes));
    }
    cells_.copy(places, source, bytes, in_.points_to.lengths(step));
    for (const Place& place : places) strings_.copy(place, source, bytes);
    finish_write(pointer, !cells_.is_initialized(source).is_constant(1));
  }

  void apply(const ir::MeasureString& step) {
    assign(step.target, {measure_string(in_, cells_, strings_, step, in_.values.evaluate(step.pointer))});
  }

  void apply(const ir::Allocate& step) {
    if (const auto found = has_instance_.find(step.object); found != has_instance_.end()) {
      in_.out.when(in_.use(found->second), [&] { cells_.retire(step.object); });
      strings_.retire(step.object);
      in_.out.assign(found->second, number(1));
    }
    Value address = in_.values.address_of(step.object);
    if (const VarId size = in_.values.size_variable(step.object); size != none) {
      in_.out.assign(size, in_.values.folded(step.bytes));
    } else {
      address.size = in_.values.folded(step.bytes);
    }
    for (const Cell& cell : cells_.of(step.object)) cell.allocate();
    strings_.forget(step.object);
    if (step.target != none) assign(step.target, address);
  }

  void apply(const ir::Invoke& step) {
    const Routine& callee = in_.program.routines[step.callee];
    ir::Invoke invoke{.callee = step.callee, .context = step.context};
    for (std::size_t index = 0; index < step.arguments.size(); ++index) {
      const Slot& parameter = in_.values.slot_of(callee.parameters[index]);
      for (const ir::Assign& part :
           in_.values.pack(parameter, in_.values.evaluate_kept(step.arguments[index]), true))
        invoke.arguments.push_back(part.value);
    }
    if (step.targets.empty()) return in_.out.emit(std::move(invoke));
    Slot result = in_.values.slot_of(callee.result);
    for (VarId& part : result.variables) {
      if (part == none) continue;
      const bool is_label = in_.draft.program.variables[part].is_label;
      part = in_.out.temporary(in_.draft.program.variables[part].type);
      in_.draft.program.variables[part].is_label = is_label;
      invoke.targets.push_back(part);
    }
    in_.out.emit(std::move(invoke));
    assign(step.targets[0], in_.values.read(result));
  }

  void apply(const Escape& step) {
    Reach reach = in_.points_to.reach(step);
    if (reach.writes_exposed) reach.written.insert(exposed_.begin(), exposed_.end());
    forget(reach.written);
  }

  void apply(const Rewind& step) {
    forget(changing_);
    for (const VarId variable : step.variables) {
      const Slot& slot = in_.values.slot_of(variable);
      assign(variable, in_.values.arbitrary(slot.type, slot.targets));
    }
  }

  const Encoding& in_;
  const Cells cells_;
  const Strings strings_;
  std::vector<Label> changing_;          ///< The tracked objects that may be written.
  std::vector<Label> exposed_;           ///< Those of them that an unknown pointer may reach.
  std::map<Label, VarId> has_instance_;  ///< For each split site: whether it has allocated yet.
};

}  // namespace

Draft translate(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes,
                const std::vector<ObjectLayout>& layouts) {
  Draft draft;
  Values values(program, points_to, lifetimes, draft);
  Emitter out(draft);
  const Encoding encoding{program, points_to, lifetimes, layouts, draft, values, out};
  Translator(encoding).run();
  return draft;
}

}  // namespace stratify::memory
