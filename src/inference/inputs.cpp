#include "inference/inputs.h"

#include <fmt/format.h>

namespace stratify::inference {
namespace {

constexpr std::size_t max_terms = 63;
constexpr std::size_t max_regions = 24;
constexpr unsigned max_depth = 2;
/// A floating term takes whole values up to here.
constexpr int floating_bits = 70;

}  // namespace

std::string to_text(Number number) { return fmt::format("{}", number); }

Number Term::highest() const {
  return (Number{1} << (type.is_integer() ? type.bits - (type.is_signed ? 1 : 0) : floating_bits)) - 1;
}

Number Term::lowest() const { return type.is_signed ? -highest() - 1 : 0; }

Inputs::Inputs(const frontend::Interface& described, const frontend::EntryPoint& function)
    : interface(described), entry(function) {
  for (std::size_t index = 0; index < entry.parameters.size(); ++index)
    if (!entry.parameters[index].name.empty())
      add(entry.parameters[index].name, interface.shapes[entry.parameters[index].shape], index, std::nullopt,
          {});
  for (std::size_t index = 0; index < regions.size(); ++index) {
    const Region region = regions[index];
    const std::string pointer = region.name.starts_with('*') ? "(" + region.name + ")" : region.name;
    if (region.element->is_character && terms.size() < max_terms)
      terms.push_back({"strlen(" + region.name + ")", ir::Type::integer(8, false), region.parameter, index, 0,
                       0, "", true});
    if (region.element->kind == Shape::Kind::record) {
      for (const Leaf& leaf : leaves(*region.element))
        add(pointer + "->" + leaf.path, *leaf.shape, region.parameter, index, leaf);
    } else if (region.element->size > 1) {
      add("*" + region.name, *region.element, region.parameter, index, {});
    }
  }
}

void Inputs::add(const std::string& name, const Shape& shape, std::size_t parameter,
                 std::optional<std::size_t> region, const Leaf& place) {
  if (shape.kind == Shape::Kind::number && shape.size <= sizeof(std::uint64_t) && terms.size() < max_terms)
    terms.push_back({name, shape.type, parameter, region, place.offset, shape.size, place.path});
  if (shape.kind != Shape::Kind::pointer) return;
  const Shape& element = interface.shapes[shape.inner];
  unsigned depth = 0;
  for (std::optional<std::size_t> above = region; above; above = regions[*above].parent) ++depth;
  if (element.kind != Shape::Kind::opaque && element.size > 0 && depth <= max_depth &&
      regions.size() < max_regions)
    regions.push_back({name, &element, shape.points_to_const, parameter, region, place.offset, shape.size});
}

std::vector<Leaf> Inputs::leaves(const Shape& record) const {
  std::vector<Leaf> found;
  for (const Shape::Member& member : record.members) {
    const Shape& shape = interface.shapes[member.shape];
    if (shape.kind != Shape::Kind::record) {
      if (!member.name.empty()) found.push_back({member.name, member.offset, &shape});
      continue;
    }
    for (const Leaf& inner : leaves(shape))
      found.push_back({member.name.empty() ? inner.path : member.name + "." + inner.path,
                       member.offset + inner.offset, inner.shape});
  }
  return found;
}

}  // namespace stratify::inference
