#include "refute/run/memory.h"

#include <algorithm>
#include <array>
#include <bit>

namespace stratify::refute {
namespace {

constexpr std::uint64_t max_touched_bytes = std::uint64_t{1} << 22;
constexpr std::uint32_t max_scalar_bytes = 16;

Integer bits_of(const Value& value, std::uint32_t size) {
  if (value.kind != Value::Kind::real) return value.number;
  if (size == sizeof(float)) return std::bit_cast<std::uint32_t>(static_cast<float>(value.real));
  return std::bit_cast<std::uint64_t>(value.real);
}

std::uint64_t low_word(const Integer& number) {
  return (number.fits_int64() ? number : ir::Type::integer(64, true).wrap(number)).to_int64();
}

}  // namespace

InstanceId Memory::add(Instance instance) {
  instances_.push_back(std::move(instance));
  return instances_.size() - 1;
}

Byte Memory::byte(InstanceId id, std::uint64_t offset) const {
  const Instance& instance = instances_[id];
  return offset < instance.bytes.size() ? instance.bytes[offset] : instance.rest;
}

std::span<Byte> Memory::reach(InstanceId id, std::uint64_t offset, std::uint64_t size) {
  Instance& instance = instances_[id];
  if (offset + size > max_touched_bytes) throw RunEnded();
  if (offset + size > instance.bytes.size()) {
    work_ += offset + size - instance.bytes.size();
    instance.bytes.resize(offset + size, instance.rest);
  }
  return std::span(instance.bytes).subspan(offset, size);
}

Value Memory::load(InstanceId id, std::uint64_t offset, ir::Type type, std::uint32_t size) const {
  if (size == 0 || size > max_scalar_bytes) return {};
  std::array<Byte, max_scalar_bytes> parts;
  bool is_one_whole = true;
  for (std::uint32_t part = 0; part < size; ++part) {
    parts[part] = byte(id, offset + place_of(part, size));
    if (parts[part].state != Byte::State::known) return {};
    is_one_whole = is_one_whole && parts[part].whole == parts[0].whole && parts[part].part == part;
  }
  if (is_one_whole && parts[0].whole != ir::none && wholes_[parts[0].whole].size == size) {
    const Value& whole = wholes_[parts[0].whole].value;
    if (whole.instance != no_instance) return type.is_floating() ? Value() : whole;
    if (type.is_floating() && whole.kind == Value::Kind::real) return whole;
    if (type.is_integer() && type.bits >= 8 && whole.kind == Value::Kind::integer) return wrap(whole, type);
  }
  return assemble(std::span(parts).first(size), type);
}

Value Memory::assemble(std::span<const Byte> parts, ir::Type type) const {
  std::array<std::uint64_t, 2> words{};
  bool has_term = false;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (is_part_of_address(parts[part])) return {};
    words[part / 8] |= std::uint64_t{parts[part].value} << (8 * (part % 8));
    has_term = has_term || parts[part].whole != ir::none;
  }
  if (type.is_floating()) {
    if (!type.is_ieee() || type.bits != 8 * parts.size()) return {};
    return Value::of_real(type.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(words[0]))
                                          : std::bit_cast<double>(words[0]));
  }
  Value value = Value::of(words[1] == 0 ? Integer(words[0]) : (Integer(words[1]) << 64) + words[0]);
  if (has_term) {
    ir::Expr sum;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      ir::Expr piece = ir::Expr::constant(parts[part].value);
      if (const Value* whole = parts[part].whole == ir::none ? nullptr : &wholes_[parts[part].whole].value;
          whole && whole->is_number()) {
        piece =
            ir::Expr::convert(ir::Expr::make(ir::Op::shift_right,
                                             {whole->symbolic(), ir::Expr::constant(8 * parts[part].part)}),
                              ir::Type::integer(8, false));
      }
      sum = sum + ir::Expr::make(ir::Op::shift_left, {piece, ir::Expr::constant(8 * part)});
    }
    value.follow(sum);
  }
  if (type.is_pointer()) return value;
  // What compilers make of a `bool` that is neither 0 nor 1 differs.
  return type.bits == 1 && value.number > 1 ? Value() : wrap(value, type);
}

void Memory::store(InstanceId id, std::uint64_t offset, const Value& value, std::uint32_t size) {
  const std::span<Byte> bytes = reach(id, offset, size);
  if (!value.is_known() || size > max_scalar_bytes) {
    std::ranges::fill(bytes, Byte{Byte::State::unknown});
    return;
  }
  std::uint32_t whole = ir::none;
  if (value.instance != no_instance || value.term) {
    whole = wholes_.size();
    wholes_.push_back({value, size});
  }
  const Integer bits = bits_of(value, size);
  const std::array words{low_word(bits), size > 8 ? low_word(bits >> 64) : 0};
  for (std::uint32_t part = 0; part < size; ++part) {
    bytes[place_of(part, size)] = {Byte::State::known,
                                   static_cast<std::uint8_t>(words[part / 8] >> (8 * (part % 8))),
                                   static_cast<std::uint8_t>(part), whole};
  }
}

void Memory::copy(InstanceId to, std::uint64_t to_offset, InstanceId from, std::uint64_t from_offset,
                  std::uint64_t size) {
  const std::span<const Byte> source = reach(from, from_offset, size);
  const std::vector<Byte> moved(source.begin(), source.end());
  std::ranges::copy(moved, reach(to, to_offset, size).begin());
  work_ += size;
}

void Memory::fill(InstanceId id, std::uint64_t offset, const Value& value, std::uint64_t size) {
  if (size == 0) return;
  store(id, offset, value, 1);
  const Byte first = byte(id, offset);
  Instance& instance = instances_[id];
  if (offset == 0 && instance.size.number == size) {
    instance.bytes.clear();
    instance.rest = first;
    return;
  }
  std::ranges::fill(reach(id, offset, size), first);
  work_ += size;
}

void Memory::forget(InstanceId id) {
  Instance& instance = instances_[id];
  if (instance.is_constant) return;
  instance.bytes.clear();
  instance.rest = {Byte::State::unknown};
  instance.is_laid_out = true;
}

bool Memory::is_unset(InstanceId id, std::uint64_t offset, std::uint64_t size) const {
  const std::uint64_t end =
      std::min(offset + size, std::max<std::uint64_t>(instances_[id].bytes.size(), offset) + 1);
  for (; offset < end; ++offset)
    if (byte(id, offset).state == Byte::State::unset) return true;
  return false;
}

std::optional<std::string> Memory::text(InstanceId id, std::uint64_t offset, std::uint64_t size) const {
  if (size > max_touched_bytes) return std::nullopt;
  std::string found;
  for (std::uint64_t index = 0; index < size; ++index) {
    const Byte next = byte(id, offset + index);
    if (next.state != Byte::State::known || is_part_of_address(next)) return std::nullopt;
    found += static_cast<char>(next.value);
  }
  return found;
}

}  // namespace stratify::refute
