// Builds a `PointsTo` from the findings of `values`.

#include "memory/cycles.h"
#include "memory/facts/labels.h"
#include "memory/facts/points_to.h"

namespace stratify::memory {
namespace {

/// An object whose pointers are read at more patterns of offsets than this has the rest taken together.
constexpr std::size_t most_contents = 128;

/// True if that is news.
bool add_content(std::vector<PointsTo::Content>& contents, PointsTo::Content content) {
  if (content.span.offsets.is_empty() || content.targets.empty()) return false;
  auto place = std::ranges::find(contents, content.span, &PointsTo::Content::span);
  if (place == contents.end() && contents.size() >= most_contents) {
    content.span = {Strided::naturals(), 1};
    place = std::ranges::find(contents, content.span, &PointsTo::Content::span);
  }
  if (place != contents.end()) return place->targets.merge(content.targets);
  contents.push_back(std::move(content));
  return true;
}

}  // namespace

PointsTo::PointsTo(const Program& program)
    : program_(program), labels_(program), objects_(program.regions.size()) {
  import_variables();
  import_objects();
  for (const Routine& routine : program.routines) {
    first_node_.push_back(is_reachable_.size());
    is_reachable_.resize(is_reachable_.size() + routine.graph.blocks.size());
  }
  find_reachable();
  find_contents();
}

void PointsTo::import_variables() {
  variables_.resize(program_.variables.size());
  for (VarId id = 0; id < variables_.size(); ++id) {
    const Local& local = program_.variables[id];
    const Local& model = program_.variables[local.model != none ? local.model : id];
    VariableFacts& facts = variables_[id];
    if (local.type.is_pointer()) {
      facts.targets = labels_.of(model.found, model.copy);
      if (model.may_be_unset) facts.targets.merge(Targets(invalid_label));
    } else {
      facts.numbers = model.found.is_integer() && !model.may_be_unset ? to_strided(model.found.ints())
                                                                      : Strided::of(local.type);
    }
  }
}

void PointsTo::import_objects() {
  const values::Findings& findings = *program_.findings;
  has_wild_write_ = findings.has_wild_write;
  for (values::ObjectId id = 0; id < findings.objects.size(); ++id) {
    if (findings.names[id].family != id || id == values::device) continue;
    const values::ObjectFacts& found = findings.objects[id];
    for (const Label label : labels_.of(id)) {
      ObjectFacts& facts = objects_[label];
      facts.sizes = join(facts.sizes, to_strided(found.sizes));
      facts.is_exposed |= found.is_exposed;
      facts.is_device_buffer |= findings.is_device_buffer(id);
      facts.is_stored |= !found.holders.empty();
      facts.is_written |= found.is_written;
      facts.may_be_uninitialized |= found.may_get_unset;
    }
  }
  for (Label label = first_region; label < objects_.size(); ++label) {
    const Region& region = program_.regions[label];
    if (region.procedure == none) continue;
    objects_[label].may_be_uninitialized = true;
    // Its contents do not last, so they are never those of an initialiser.
    objects_[label].is_written = objects_[label].is_written || !region.object->is_defined;
  }
}

void PointsTo::find_reachable() {
  std::vector<std::pair<ProcedureId, BlockId>> pending;
  const auto reach = [&](ProcedureId procedure, BlockId block) {
    if (is_reachable(procedure, block)) return;
    is_reachable_[first_node_[procedure] + block] = true;
    pending.emplace_back(procedure, block);
  };
  reach(ir::NumericProgram::start, ir::Graph<Step>::entry);
  while (!pending.empty()) {
    const auto [procedure, id] = pending.back();
    pending.pop_back();
    const ir::Block<Step>& block = program_.routines[procedure].graph.blocks[id];
    const auto end = std::ranges::find_if(block.statements, [&](const Step& step) { return stops(step); });
    for (const Step& step : std::ranges::subrange(block.statements.begin(), end)) {
      if (const auto* invoke = std::get_if<ir::Invoke>(&step)) reach(invoke->callee, ir::Graph<Step>::entry);
    }
    if (end != block.statements.end()) continue;
    for (const BlockId successor : block.successors) reach(procedure, successor);
  }
}

// Only a pointer that is read again matters. So a place holds what the loads from it give, and what is read
// from the places that it is copied to.
void PointsTo::find_contents() {
  std::vector<const ir::Copy*> copies;
  for_each_step([&](ProcedureId, BlockId, const Step& step) {
    if (const auto* copy = std::get_if<ir::Copy>(&step)) copies.push_back(copy);
    const auto* load = std::get_if<ir::Load>(&step);
    if (load == nullptr || !program_.variables[load->target].type.is_pointer()) return;
    for (const Target& target : objects_among(program_, targets(load->pointer)))
      add_content(objects_[target.label].contents, {span_of(target, load->bytes), of_variable(load->target)});
  });
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (auto copy = copies.rbegin(); copy != copies.rend(); ++copy) {
      const Strided length = lengths(**copy);
      std::vector<Content> wanted;
      for (const Target& destination : objects_among(program_, targets((*copy)->destination))) {
        for (const Content& content : objects_[destination.label].contents)
          add_content(wanted, {{overlaps(content.span, span_of(destination, length)), content.span.bytes},
                               content.targets});
      }
      for (const Target& source :
           wanted.empty() ? std::vector<Target>() : objects_among(program_, targets((*copy)->source))) {
        for (const Content& content : wanted) {
          const Strided offsets = (source.offsets + content.span.offsets)
                                      .clipped(1 - content.span.bytes, objects_[source.label].sizes.high());
          has_grown |=
              add_content(objects_[source.label].contents, {{offsets, content.span.bytes}, content.targets});
        }
      }
    }
  }
}

}  // namespace stratify::memory
