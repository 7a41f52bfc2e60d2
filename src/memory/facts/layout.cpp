#include "memory/facts/layout.h"

namespace stratify::memory {
namespace {

/// An array that is read in more ways than this gets no views of single elements.
constexpr std::size_t max_named_elements = 32;
/// Places that an array view covers too.
constexpr std::size_t max_duplicates = 12;
/// How many copies in a row a value is followed through.
constexpr int copy_depth = 5;
/// Those that set up or clear a struct.
constexpr std::ptrdiff_t max_broad_writes = 4;

/// Wider views come first, so that the narrower ones find them.
bool precedes(const View& a, const View& b) {
  const auto key = [](const View& view) {
    return std::tuple(-view.span.offsets.count(), view.span, view.type.kind, view.type.bits,
                      !view.type.is_signed);
  };
  return key(a) < key(b);
}

using Demands = std::set<View, decltype([](const View& a, const View& b) { return precedes(a, b); })>;

bool covers(const View& view, const View& demand) {
  return view.suits(demand.type, demand.span.bytes) && view.span.offsets.includes(demand.span.offsets);
}

/// Whether the object is a struct that is written member by member, as the state of generated code is. Each
/// of its cells then costs no more than a variable, so their number needs no budget.
bool is_written_piecemeal(const ir::Object& object, const Strided& sizes, const std::vector<Span>& writes) {
  if (object.fields.empty() || !sizes.is_point()) return false;
  const std::int64_t piece = sizes.low() / 8;
  return std::ranges::count_if(writes, [&](const Span& span) {
           return span.bytes > piece || span.offsets.high() - piece > span.offsets.low();
         }) <= max_broad_writes;
}

/// Finds an array view for a demand, if one can serve it. In a struct, arrays that lie side by side are kept
/// apart.
bool place_array(std::vector<View>& arrays, const View& demand, bool is_uniform) {
  const Strided& wanted = demand.span.offsets;
  for (View& view : arrays) {
    Strided& offsets = view.span.offsets;
    if (covers(view, demand) && (is_uniform || 2 * wanted.count() > offsets.count())) return true;
    if (is_uniform && view.suits(demand.type, demand.span.bytes) && offsets.stride() == wanted.stride() &&
        is_aligned(view.span, demand.span)) {
      offsets = join(offsets, wanted);
      return true;
    }
  }
  return false;
}

std::vector<View> views_for(const ir::Object& object, const PointsTo& points_to, Label label,
                            const Demands& demands, const std::vector<Span>& writes, effort::Ledger& ledger) {
  const bool is_piecemeal = is_written_piecemeal(object, points_to.object(label).sizes, writes);
  const auto has_room = [&](const effort::Budget& budget, const std::vector<View>& cells) {
    return is_piecemeal || !ledger.exceeds(budget, cells.size() + 1);
  };
  std::vector<View> arrays;
  std::vector<View> places;
  const bool is_array = object.element_size != 0;
  for (View demand : demands) {
    const Strided elements = Strided::naturals() * Strided::point(demand.span.bytes);
    const bool is_single = demand.span.offsets.is_point();
    if (std::cmp_equal(object.element_size, demand.span.bytes) && elements.includes(demand.span.offsets) &&
        (!is_single || !points_to.object(label).sizes.is_point() || demands.size() > max_named_elements))
      demand.span = points_to.span_of({label, elements}, demand.span.bytes);
    if (demand.span.offsets.is_point()) {
      places.push_back(demand);
    } else if (demand.span.offsets.stride() >= demand.span.bytes &&
               !place_array(arrays, demand, object.fields.empty()) && has_room(effort::array_cells, arrays)) {
      arrays.push_back(demand);
    }
  }
  std::vector<View> views;
  std::size_t duplicates = 0;
  for (const View& place : places) {
    const auto covers_place = [&](const View& view) { return covers(view, place); };
    const bool is_field = std::ranges::any_of(object.fields, [&](const ir::Field& field) {
      return std::cmp_equal(field.offset, place.span.offsets.low());
    });
    if (std::ranges::any_of(views, covers_place) || !has_room(effort::single_cells, views)) continue;
    if (!is_field && std::ranges::any_of(arrays, covers_place) &&
        (is_array || !object.fields.empty() || ++duplicates > max_duplicates))
      continue;
    views.push_back(place);
  }
  views.insert(views.end(), arrays.begin(), arrays.end());
  return views;
}

const Expr& without_conversions(const Expr& expr) {
  return expr.op() == Op::convert ? without_conversions(expr[0]) : expr;
}

class Planner {
 public:
  Planner(const Program& program, const PointsTo& points_to, const Lifetimes& lifetimes)
      : program_(program),
        ledger_(*program.ledger),
        points_to_(points_to),
        lifetimes_(lifetimes),
        layouts_(program.regions.size()),
        demands_(program.regions.size()),
        writes_(program.regions.size()),
        is_dropped_(program.regions.size()),
        is_tested_(program.variables.size()) {}

  std::vector<ObjectLayout> run() && {
    find_tested_variables();
    points_to_.for_each_step([&](ProcedureId, BlockId, const Step& step) {
      std::visit([&](const auto& part) { note(part); }, step);
    });
    build_views();
    for (int round = 0; round < copy_depth && follow_copies(); ++round) build_views();
    drop_busy_objects();
    drop_forgotten_objects();
    return std::move(layouts_);
  }

 private:
  /// Finds the variables that some branch compares with zero, as a loop over a string does.
  void find_tested_variables() {
    std::vector<std::pair<VarId, VarId>> copies;
    points_to_.for_each_step([&](ProcedureId, BlockId, const Step& step) {
      if (const auto* assign = std::get_if<ir::Assign>(&step)) {
        const Expr& value = without_conversions(assign->value);
        if (value.op() == Op::variable) copies.emplace_back(assign->target, value.id());
      } else if (const auto* assume = std::get_if<ir::Assume>(&step)) {
        const Expr& condition = assume->condition;
        const bool compares = condition.op() == Op::not_equal && condition[1].is_constant(0);
        const Expr& tested = without_conversions(compares ? condition[0] : condition);
        if (tested.op() == Op::variable) is_tested_[tested.id()] = true;
      }
    });
    for (auto copy = copies.rbegin(); copy != copies.rend(); ++copy) {
      if (is_tested_[copy->first]) is_tested_[copy->second] = true;
    }
  }

  std::vector<Target> objects(const Expr& pointer) const {
    return objects_among(program_, points_to_.targets(pointer));
  }

  /// Asks for a view that can serve a load. True if that is news.
  bool demand(const Target& target, std::int64_t bytes, Type type) {
    const Span span = points_to_.span_of(target, bytes);
    // One place of an object that never changes is a constant.
    if (span.offsets.is_empty() || (span.offsets.is_point() && points_to_.is_frozen(target.label)))
      return false;
    if (type.is_integer()) type.bits = static_cast<std::uint16_t>(8 * bytes);
    return demands_[target.label].insert({span, type}).second;
  }

  template <typename Part>
  void note(const Part& /*touches_no_memory*/) {}

  void note(const ir::Load& step) {
    const std::vector<Target> sources = objects(step.pointer);
    if (ledger_.exceeds(effort::accessed_objects, sources.size())) return;
    for (const Target& source : sources) {
      demand(source, step.bytes, program_.variables[step.target].type);
      if (step.bytes == 1 && is_tested_[step.target] && source.offsets.stride() == 1)
        layouts_[source.label].tracks_terminator = true;
    }
  }

  void note(const ir::MeasureString& step) {
    for (const Target& source : objects(step.pointer)) {
      layouts_[source.label].tracks_terminator = true;
      if (step.initialized != none && points_to_.object(source.label).may_be_uninitialized)
        demand({source.label, source.offsets + Strided::naturals()}, 1, Type::integer(8, true));
    }
  }

  void note(const ir::CheckAccess& step) {
    for (const Target& source : step.initialized == none ? std::vector<Target>() : objects(step.pointer)) {
      if (points_to_.object(source.label).may_be_uninitialized)
        demand({source.label, source.offsets + Strided::naturals()}, 1, Type::integer(8, true));
    }
  }

  void note_write(const Expr& pointer, const Strided& bytes) {
    const std::vector<Target> destinations = objects(pointer);
    if (points_to_.targets(pointer).has(unknown_label)) ++wild_writes_;
    for (const Target& target : destinations) {
      if (points_to_.may_change(target.label) &&
          ledger_.exceeds(effort::accessed_objects, destinations.size() / 2))
        is_dropped_[target.label] = true;
      writes_[target.label].push_back(points_to_.span_of(target, bytes));
    }
  }

  void note(const ir::Store& step) { note_write(step.pointer, Strided::point(step.bytes)); }
  void note(const ir::Fill& step) { note_write(step.destination, points_to_.numbers(step.bytes)); }
  void note(const Rewind& /*step*/) { ++rewinds_; }

  void note(const ir::Copy& step) {
    note_write(step.destination, points_to_.lengths(step));
    copies_.push_back(&step);
  }

  void note(const Escape& step) {
    const Reach reach = points_to_.reach(step);
    if (reach.writes_exposed) ++wild_writes_;
    for (const Label label : reach.written) writes_[label].push_back({Strided::point(0), Strided::infinity});
  }

  void build_views() {
    for (Label label = first_region; label < layouts_.size(); ++label) {
      const ir::Object* object = program_.regions[label].object;
      if (object == nullptr) continue;
      if (points_to_.is_volatile(label) || (lifetimes_[label].is_raced && points_to_.may_change(label)))
        is_dropped_[label] = true;
      if (!is_dropped_[label] && !object->is_outside_string)
        layouts_[label].views =
            views_for(*object, points_to_, label, demands_[label], writes_[label], ledger_);
    }
  }

  /// What is read from the destination of a copy is wanted of its source. True if anything new was.
  bool follow_copies() {
    bool is_new = false;
    for (const ir::Copy* copy : copies_) {
      const std::vector<Target> sources = objects(copy->source);
      const Strided length = points_to_.lengths(*copy);
      if (ledger_.exceeds(effort::accessed_objects, sources.size())) continue;
      for (const Target& destination : objects(copy->destination)) {
        const ObjectLayout& layout = layouts_[destination.label];
        for (const Target& source : sources) {
          if (layout.tracks_terminator)
            is_new |= !std::exchange(layouts_[source.label].tracks_terminator, true);
          for (const View& view : layout.views) {
            const Strided lanes = overlaps(view.span, points_to_.span_of(destination, length));
            if (lanes.low() >= 0)
              is_new |= demand({source.label, source.offsets + lanes}, view.span.bytes, view.type);
          }
        }
      }
    }
    return is_new;
  }

  /// Gives up the objects that cost most, until the updates of all others fit the budget.
  void drop_busy_objects() {
    std::vector<std::pair<std::size_t, Label>> costs;
    for (Label label = first_region; label < layouts_.size(); ++label) {
      if (writes_[label].empty() || is_dropped_[label] || !points_to_.may_change(label)) continue;
      std::size_t updates = layouts_[label].tracks_terminator ? writes_[label].size() : 0;
      for (const View& view : layouts_[label].views) {
        const auto touches = [&](const Span& span) { return may_overlap(view.span, span); };
        updates += std::ranges::count_if(writes_[label], touches) * (view.type.is_pointer() ? 2 : 1);
      }
      costs.emplace_back(updates, label);
    }
    std::ranges::sort(costs);
    std::size_t total = 0;
    for (const auto& [updates, label] : costs) {
      total += updates;
      if (ledger_.exceeds(effort::cell_updates, total)) is_dropped_[label] = true;
    }
  }

  /// Gives up the objects that would be forgotten too often, by long jumps and by writes through unknown
  /// pointers.
  void drop_forgotten_objects() {
    std::size_t changing = 0;
    std::size_t exposed = 0;
    for (Label label = first_region; label < layouts_.size(); ++label) {
      if (program_.regions[label].object == nullptr || !points_to_.may_change(label)) continue;
      const ObjectLayout& layout = layouts_[label];
      const std::size_t size =
          is_dropped_[label] ? 0 : layout.views.size() + (layout.tracks_terminator ? 1 : 0);
      changing += size;
      if (points_to_.object(label).is_exposed) exposed += size;
    }
    for (Label label = first_region; label < layouts_.size(); ++label) {
      if (program_.regions[label].object == nullptr || !points_to_.may_change(label)) continue;
      if (is_dropped_[label] || ledger_.exceeds(effort::cell_updates, 3 * changing * rewinds_) ||
          (points_to_.object(label).is_exposed &&
           ledger_.exceeds(effort::cell_updates, 3 * exposed * wild_writes_)))
        layouts_[label] = {};
    }
  }

  const Program& program_;
  effort::Ledger& ledger_;
  const PointsTo& points_to_;
  const Lifetimes& lifetimes_;
  std::vector<ObjectLayout> layouts_;
  std::vector<Demands> demands_;
  std::vector<std::vector<Span>> writes_;
  std::vector<const ir::Copy*> copies_;
  std::vector<bool> is_dropped_;
  std::vector<bool> is_tested_;
  std::size_t wild_writes_ = 0;
  std::size_t rewinds_ = 0;
};

}  // namespace

std::vector<ObjectLayout> choose_layouts(const Program& program, const PointsTo& points_to,
                                         const Lifetimes& lifetimes) {
  return Planner(program, points_to, lifetimes).run();
}

}  // namespace stratify::memory
