#include "frontend/translate/static_values.h"

#include "frontend/emit/value.h"
#include "frontend/syntax/initializers.h"

namespace stratify::frontend {
namespace {

using ir::Expr;

constexpr std::size_t max_parts = 1 << 20;

class Contents {
 public:
  Contents(Linker& linker, const Unit& unit) : linker_(linker), unit_(unit), context_(*unit.context) {}

  void add(const InitializedPart& whole) {
    for_each_part(context_, whole, [this](const InitializedPart& part) {
      if (const std::optional<ir::Type> type = scalar_type(context_, part.type)) {
        add_scalar(part, *type);
      } else if (part.value != nullptr) {
        add_aggregate(part);
      } else {
        for (std::uint64_t i = 0; i < constant_size(context_, part.type).value_or(0); ++i)
          put(part.member.offset + i, 1, Expr());
      }
    });
  }

  std::vector<ir::InitialValue> take() && {
    std::vector<ir::InitialValue> sorted;
    sorted.reserve(values_.size());
    for (auto& [offset, value] : values_) sorted.push_back(std::move(value));
    return sorted;
  }

 private:
  /// A later value replaces those that it overlaps; what is left of them is unknown.
  void put(std::uint64_t offset, std::uint64_t bytes, const Expr& value) {
    auto next = values_.lower_bound(offset);
    if (next != values_.begin() && std::prev(next)->first + std::prev(next)->second.bytes > offset) --next;
    std::uint64_t first = offset;
    std::uint64_t end = offset + bytes;
    for (; next != values_.end() && next->first < offset + bytes; next = values_.erase(next)) {
      first = std::min(first, next->first);
      end = std::max(end, next->first + next->second.bytes);
    }
    values_.emplace_hint(next, offset, ir::InitialValue{offset, static_cast<std::uint32_t>(bytes), value});
    put_unknown(first, offset);
    put_unknown(offset + bytes, end);
  }

  void put_unknown(std::uint64_t first, std::uint64_t end) {
    for (; first < end; ++first) put(first, 1, Expr::any(ir::Type::integer(8, false)));
  }

  void add_scalar(const InitializedPart& part, ir::Type type) {
    const Expr value = part.value != nullptr ? evaluate(part.value, type) : zero_of(type);
    const std::uint64_t offset = part.member.offset;
    if (!part.member.bits) {
      put(offset, *constant_size(context_, part.type), value);
      return;
    }
    const BitField& bits = *part.member.bits;
    const auto earlier = values_.find(offset);
    const Expr unit = earlier != values_.end() ? earlier->second.value : Expr();
    if (!value.is_integer_constant() || !unit.is_integer_constant()) {
      put(offset, bits.unit_bytes, Expr::any(ir::Type::integer(bits.unit_bytes * 8, false)));
      return;
    }
    const Integer mask = (Integer::power_of_two(bits.type.bits) - 1) << bits.shift;
    put(offset, bits.unit_bytes,
        Expr::constant((unit.value() & (-mask - 1)) | ((value.value() << bits.shift) & mask)));
  }

  void add_aggregate(const InitializedPart& part) {
    const clang::Expr* value = part.value->IgnoreParenImpCasts();
    const std::uint64_t size =
        constant_size(context_, part.type).value_or(*constant_size(context_, value->getType()));
    const bool is_same_type = context_.hasSameUnqualifiedType(value->getType(), part.type);
    const clang::VarDecl* copied = named_variable(value);
    if (const clang::StringLiteral* string = as_string(value)) {
      add_string(part.member.offset, size, string);
    } else if (const auto* compound = dyn_cast<clang::CompoundLiteralExpr>(value);
               compound != nullptr && is_same_type) {
      add({part.member, part.type, compound->getInitializer()});
    } else if (copied != nullptr && is_same_type && copied->getAnyInitializer() != nullptr) {
      add({part.member, part.type, copied->getAnyInitializer()});
    } else {
      put_unknown(part.member.offset, part.member.offset + size);
    }
  }

  void add_string(std::uint64_t offset, std::uint64_t size, const clang::StringLiteral* string) {
    const std::uint64_t width = string->getCharByteWidth();
    const ir::Type type =
        *scalar_type(context_, context_.getAsArrayType(string->getType())->getElementType());
    for (std::uint64_t i = 0; i < string->getLength() && (i + 1) * width <= size; ++i)
      put(offset + i * width, width, Expr::constant(type.wrap(string->getCodeUnit(i))));
  }

  Expr evaluate(const clang::Expr* expr, ir::Type type) {
    clang::Expr::EvalResult result;
    if (!expr->EvaluateAsRValue(result, context_, /*InConstantContext=*/true)) return Expr::any(type);
    const clang::APValue& value = result.Val;
    if (value.isInt() && type.is_integer()) return Expr::constant(type.wrap(to_integer(value.getInt())));
    if (value.isFloat() && type.is_floating()) return to_real(value.getFloat(), type);
    if (!value.isLValue()) return Expr::any(type);
    const Integer offset = value.getLValueOffset().getQuantity();
    if (!value.getLValueBase()) {
      const Expr number =
          Expr::constant(ir::Type::integer(context_.getTypeSize(expr->getType()), false).wrap(offset));
      return offset.is_zero() ? zero_of(type) : Expr::convert(number, type);
    }
    const std::optional<Expr> base = address_of(value.getLValueBase(), expr);
    return base ? Expr::convert(offset_by(*base, offset), type) : Expr::any(type);
  }

  std::optional<Expr> address_of(const clang::APValue::LValueBase& base, const clang::Expr* use) {
    if (const auto* decl = base.dyn_cast<const clang::ValueDecl*>()) {
      if (linker_.symbols().may_be_absent(unit_, decl)) return std::nullopt;
      if (const auto* variable = dyn_cast<clang::VarDecl>(decl))
        return Expr::object_address(linker_.object({&unit_, variable}));
      if (const auto* function = dyn_cast<clang::FunctionDecl>(decl))
        return Expr::function_address(
            linker_.function({&unit_, function}, unit_.site(use->getSourceRange())));
      return std::nullopt;
    }
    const auto* expr = base.dyn_cast<const clang::Expr*>();
    if (expr == nullptr) return std::nullopt;
    if (const auto* label = dyn_cast<clang::AddrLabelExpr>(expr))
      return Expr::object_address(linker_.label(label->getLabel()));
    if (as_string(expr) == nullptr && !isa<clang::CompoundLiteralExpr>(expr)) return std::nullopt;
    return Expr::object_address(linker_.literal(unit_, expr));
  }

  Linker& linker_;
  const Unit& unit_;
  const clang::ASTContext& context_;
  std::map<std::uint64_t, ir::InitialValue> values_;
};

}  // namespace

std::optional<std::vector<ir::InitialValue>> static_values(Linker& linker, const Unit& unit,
                                                           clang::QualType type,
                                                           const clang::Expr* initializer) {
  std::size_t parts = 0;
  for_each_part(*unit.context, {{0}, type, initializer}, [&](const InitializedPart&) { ++parts; });
  if (parts > max_parts) return std::nullopt;
  Contents contents(linker, unit);
  contents.add({{0}, type, initializer});
  return std::move(contents).take();
}

Expr static_value(Linker& linker, const Unit& unit, const clang::Expr* constant) {
  const std::optional<ir::Type> type = scalar_type(*unit.context, constant->getType());
  const std::vector<ir::InitialValue> values = *static_values(linker, unit, constant->getType(), constant);
  if (!type) return Expr::any(ir::Type::pointer());
  return values.empty() ? zero_of(*type) : values.front().value;
}

}  // namespace stratify::frontend
