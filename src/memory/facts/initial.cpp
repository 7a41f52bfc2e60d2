#include "memory/facts/initial.h"

namespace stratify::memory {
namespace {

/// The initialiser that covers a byte, or null.
const ir::InitialValue* covering(const ir::Object& object, std::uint64_t offset) {
  const auto after = std::ranges::upper_bound(object.initial, offset, {}, &ir::InitialValue::offset);
  if (after == object.initial.begin()) return nullptr;
  const ir::InitialValue& found = *std::prev(after);
  return offset < found.offset + found.bytes ? &found : nullptr;
}

unsigned shift_of(const Program& program, std::int64_t byte, std::int64_t bytes) {
  return 8 * static_cast<unsigned>(program.source->is_big_endian ? bytes - 1 - byte : byte);
}

std::optional<Integer> initial_byte(const Program& program, const ir::Object& object, std::int64_t offset) {
  if (!object.is_defined) return std::nullopt;
  const ir::InitialValue* initial = covering(object, offset);
  if (initial == nullptr || initial->value.op() == Op::null) return Integer();
  if (!initial->value.is_integer_constant()) return std::nullopt;
  const std::int64_t byte = offset - static_cast<std::int64_t>(initial->offset);
  return (initial->value.value() >> shift_of(program, byte, initial->bytes)) & 255;
}

}  // namespace

Expr initial_value(const Program& program, const ir::Object& object, std::int64_t offset, std::int64_t bytes,
                   Type type) {
  const ir::InitialValue* initial = covering(object, offset);
  if (initial != nullptr && std::cmp_equal(initial->offset, offset) && initial->bytes == bytes) {
    const Expr& value = initial->value;
    if (value.is_integer_constant() && type.is_integer()) return Expr::convert(value, type);
    if (value.type() == type && !type.is_integer()) return program.with_labels(value);
  }
  Integer bits;
  for (std::int64_t byte = 0; byte < bytes; ++byte) {
    const std::optional<Integer> value = initial_byte(program, object, offset + byte);
    if (!value) return Expr::any(type);
    bits += *value << shift_of(program, byte, bytes);
  }
  if (type.is_integer()) return Expr::constant(type.wrap(bits));
  if (!bits.is_zero()) return Expr::any(type);
  return type.is_pointer() ? Expr::object_address(null_label) : Expr::real(0, type);
}

std::int64_t initial_extent(const ir::Object& object) {
  if (object.initial.empty()) return 0;
  return static_cast<std::int64_t>(object.initial.back().offset + object.initial.back().bytes);
}

std::optional<std::int64_t> initial_terminator(const Program& program, const ir::Object& object,
                                               std::int64_t offset) {
  for (; std::cmp_less(offset, object.size.value_or(0)); ++offset) {
    const std::optional<Integer> byte = initial_byte(program, object, offset);
    if (!byte) break;
    if (byte->is_zero()) return offset;
  }
  return std::nullopt;
}

}  // namespace stratify::memory
