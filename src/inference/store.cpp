#include "inference/store.h"

namespace stratify::inference {
namespace {

std::uint32_t mixed(std::uint32_t x) {
  x = (x ^ (x >> 16)) * 0x7feb352dU;
  x = (x ^ (x >> 15)) * 0x846ca68bU;
  return x ^ (x >> 16);
}

}  // namespace

Store::Store(const Inputs& inputs, const Sample& sample, TermSet numbers,
             const std::vector<std::uint8_t>& characters, Run& run)
    : inputs_(inputs),
      sample_(sample),
      characters_(characters),
      run_(run),
      lengths_(inputs.regions.size()),
      objects_(inputs.regions.size() + 1, Object{0}) {
  run.regions.resize(inputs.regions.size());
  for (std::size_t index = 0; index < inputs.terms.size(); ++index) {
    const Term& term = inputs.terms[index];
    if (term.is_length) lengths_[*term.region] = index;
    if (term.region && !term.is_length && (numbers & only(index)) != 0)
      place_input(*term.region, term.offset, term.bytes, term.type, value_of(index));
  }
  for (std::size_t index = 0; index < inputs.regions.size(); ++index) {
    const Region& region = inputs.regions[index];
    if (region.parent)
      place_input(*region.parent, region.offset, region.pointer_bytes, ir::Type::pointer(),
                  pointer_to(index));
  }
}

Datum Store::pointer_to(std::size_t region) const {
  return {.object = sample_.null_region == region ? Datum::null : static_cast<std::int32_t>(region + 1)};
}

Datum Store::value_of(std::size_t term) const {
  return {sample_.values[term], static_cast<double>(sample_.values[term]), Datum::null, only(term)};
}

std::optional<std::size_t> Store::region_of(const Datum& pointer) const {
  return pointer.object > 0 && std::cmp_less_equal(pointer.object, inputs_.regions.size())
             ? std::optional<std::size_t>(pointer.object - 1)
             : std::nullopt;
}

Datum Store::allocate(Number bytes) {
  objects_.push_back({bytes});
  return {.object = static_cast<std::int32_t>(objects_.size() - 1)};
}

bool Store::contains(const Datum& pointer, Number bytes) const {
  if (pointer.object <= Datum::null || pointer.number < 0 || bytes < 0) return false;
  const std::optional<std::size_t> region = region_of(pointer);
  if (!region) return pointer.number + bytes <= objects_[pointer.object].size;
  const Shape& element = *inputs_.regions[*region].element;
  const bool is_single = element.kind == Shape::Kind::record && !run_.regions[*region].is_array;
  return pointer.number + bytes <= (is_single ? Number{element.size} : max_offset);
}

void Store::note_access(const Datum& pointer, Number bytes) {
  if (const std::optional<std::size_t> region = region_of(pointer); region && bytes > 0) {
    std::int64_t& extent = run_.regions[*region].extent;
    extent = std::max(extent, static_cast<std::int64_t>(pointer.number + bytes));
  }
}

void Store::place_input(std::size_t region, std::uint64_t offset, std::uint64_t bytes, ir::Type type,
                        const Datum& value) {
  const Datum start{.number = offset, .object = static_cast<std::int32_t>(region + 1)};
  const std::uint64_t bits = to_bits(value, type);
  for (std::uint64_t i = 0; i < bytes; ++i)
    at(start, static_cast<std::int64_t>(i)) = {static_cast<std::uint8_t>(bits >> (8 * i)), Byte::input,
                                               value.object, value.sources};
}

// Text is made of a few of the characters that the program looks for, and other numbers are small.
std::uint8_t Store::invent(std::size_t region, std::int64_t offset) const {
  if (const auto known = sample_.contents.find(region);
      known != sample_.contents.end() && std::cmp_less(offset, known->second.size()))
    return known->second[offset];
  const Shape& element = *inputs_.regions[region].element;
  const std::uint32_t random = mixed(
      sample_.seed + mixed(static_cast<std::uint32_t>(offset) + (static_cast<std::uint32_t>(region) << 24)));
  if (element.size > 1) return offset % static_cast<std::int64_t>(element.size) == 0 ? random % 4 : 0;
  const std::uint32_t variety = 1U << (sample_.seed % 7);
  const std::uint8_t character = characters_[mixed(sample_.seed + random % variety) % characters_.size()];
  if (!lengths_[region] || offset > sample_.values[*lengths_[region]]) return character;
  return offset == sample_.values[*lengths_[region]] ? 0 : character == 0 ? ' ' : character;
}

Store::Byte& Store::at(const Datum& pointer, std::int64_t index) {
  std::vector<Byte>& bytes = objects_[pointer.object].bytes;
  const auto offset = static_cast<std::size_t>(pointer.number + index);
  if (offset >= bytes.size()) bytes.resize(offset + 1);
  return bytes[offset];
}

Store::Byte Store::read(const Datum& pointer, std::int64_t index) {
  Byte& byte = at(pointer, index);
  const std::optional<std::size_t> region = region_of(pointer);
  if (!region || byte.state == Byte::written) return byte;
  const auto offset = static_cast<std::int64_t>(pointer.number + index);
  if (byte.state == Byte::blank) byte = {invent(*region, offset), Byte::input, Datum::wild, other_data};
  Usage& usage = run_.regions[*region];
  usage.input_extent = std::max(usage.input_extent, offset + 1);
  if (const std::uint64_t size = inputs_.regions[*region].element->size;
      inputs_.regions[*region].element->kind == Shape::Kind::record) {
    usage.input_bytes.resize(size);
    usage.input_bytes[offset % size] = true;
  }
  run_.read |= byte.sources;
  return byte;
}

void Store::write(const Datum& pointer, std::int64_t index, const Byte& byte) {
  if (const std::optional<std::size_t> region = region_of(pointer)) run_.regions[*region].is_written = true;
  Byte& place = at(pointer, index);
  place = byte;
  place.state = Byte::written;
}

Datum Store::load(const Datum& pointer, unsigned bytes, ir::Type type) {
  note_access(pointer, bytes);
  const Byte first = read(pointer, 0);
  if (type.is_pointer() && first.state == Byte::input) {
    for (unsigned i = 1; i < bytes; ++i) read(pointer, i);
    return {.object = first.object};
  }
  std::uint64_t bits = 0;
  TermSet sources = 0;
  for (unsigned i = 0; i < std::min<unsigned>(bytes, sizeof bits); ++i) {
    const Byte byte = i == 0 ? first : read(pointer, i);
    bits |= std::uint64_t{byte.value} << (8 * i);
    sources |= byte.sources;
  }
  Datum value = from_bits(bits, type);
  value.sources = sources;
  if (type.is_pointer()) value.object = first.object;
  return value;
}

void Store::store(const Datum& pointer, unsigned bytes, ir::Type type, const Datum& value) {
  note_access(pointer, bytes);
  const std::uint64_t bits = to_bits(value, type);
  for (unsigned i = 0; i < bytes; ++i)
    write(pointer, i,
          {static_cast<std::uint8_t>(i < sizeof bits ? bits >> (8 * i) : 0), Byte::written, value.object,
           value.sources});
}

void Store::copy(const Datum& destination, const Datum& source, std::int64_t bytes) {
  note_access(source, bytes);
  note_access(destination, bytes);
  std::vector<Byte> moved(bytes);
  for (std::int64_t i = 0; i < bytes; ++i) moved[i] = read(source, i);
  for (std::int64_t i = 0; i < bytes; ++i) write(destination, i, moved[i]);
}

void Store::finish(const Datum& result) {
  TermSet parameters = 0;
  for (std::size_t index = 0; index < inputs_.terms.size(); ++index)
    if (!inputs_.terms[index].region) parameters |= only(index);
  for (std::size_t index = 0; index < inputs_.terms.size(); ++index) {
    const Term& term = inputs_.terms[index];
    if (!term.region || term.is_length) continue;
    const Byte& byte = at({.number = term.offset, .object = static_cast<std::int32_t>(*term.region + 1)}, 0);
    if (byte.state == Byte::written) run_.written |= only(index);
    if (byte.state == Byte::written && (byte.sources & parameters) != 0)
      run_.set_from_parameters |= only(index);
  }
  if (result.object > Datum::null && !region_of(result) && result.number == 0) {
    for (const Byte& byte : objects_[result.object].bytes) {
      run_.result.push_back(byte.value);
      run_.result_is_set_from_parameters.push_back((byte.sources & parameters) != 0);
    }
  }
  for (std::size_t region = 0; region < inputs_.regions.size(); ++region) {
    const Shape& element = *inputs_.regions[region].element;
    if (element.kind != Shape::Kind::record || element.size > max_offset) continue;
    const std::vector<Byte>& bytes = objects_[region + 1].bytes;
    Snapshot& state = run_.regions[region].final_state;
    const auto known = sample_.contents.find(region);
    state = known != sample_.contents.end() ? known->second : Snapshot(element.size);
    for (std::size_t offset = 0; offset < std::min(bytes.size(), state.size()); ++offset)
      if (bytes[offset].state != Byte::blank) state[offset] = bytes[offset].value;
  }
}

}  // namespace stratify::inference
