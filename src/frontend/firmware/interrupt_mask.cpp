#include "frontend/firmware/interrupt_mask.h"

#include <clang/Basic/SourceManager.h>
#include <clang/Basic/TargetInfo.h>
#include <clang/Lex/Lexer.h>

#include "frontend/translate/accesses.h"

namespace stratify::frontend {

using ir::Expr;

namespace {

constexpr ir::Type mask_type = ir::Type::integer(8, false);
constexpr int all_off = 1;
constexpr int one_section = 2;
/// Deeper sections are not counted, so that they seem to end early.
constexpr int deepest_section = 8;
/// The highest bit of the status register turns interrupts on.
constexpr int interrupt_bit = 0x80;

/// The status register lies at one of two addresses, by the family of AVR.
bool may_be_status_address(const clang::ASTContext& context, const Expr& address) {
  return context.getTargetInfo().getTriple().getArch() == llvm::Triple::avr &&
         address.op() == ir::Op::convert && (address[0].is_constant(0x5F) || address[0].is_constant(0x3F));
}

}  // namespace

void set_interrupt_mask(Linker& linker, BodyBuilder& body, const Expr& value) {
  const ir::ObjectId mask = linker.builder().program().interrupt_mask;
  if (mask != ir::none) body.emit(ir::Store{Expr::object_address(mask), value, mask_type, 1});
}

void InterruptMask::set(const Expr& value) { set_interrupt_mask(linker_, body_, value); }

Expr InterruptMask::current() {
  const ir::ObjectId mask = program_.program().interrupt_mask;
  return mask != ir::none ? accesses().load(Expr::object_address(mask), mask_type, 1).expr : Expr();
}

void InterruptMask::disable() { set(Expr::constant(all_off)); }
void InterruptMask::enable() { set(Expr()); }

Value InterruptMask::read(Register source, ir::Type type) {
  const Expr mask = current();
  const Expr is_off = equal(mask, Expr::constant(all_off));
  const auto choose = [&](const Expr& low, const Expr& high) {
    return wrap(body_.hold({between(low, high), mask_type.range()}), type);
  };
  const Expr one = Expr::constant(1);
  const Expr highest = Expr::constant(*mask_type.range().high);
  if (source == Register::primask) return choose(is_off, one);
  if (source == Register::basepri) return choose(less(one, mask), highest);
  return choose(Expr(), select(is_off, Expr::constant(interrupt_bit - 1), highest));
}

void InterruptMask::write(Register target, const Value& value) {
  if (!value.expr.type().is_integer()) return enable();
  const auto low_bits = [&](int bits) { return wrap(value, ir::Type::integer(bits, false)).expr; };
  if (target == Register::primask) return set(low_bits(1));
  if (target == Register::status) return set(less(low_bits(8), Expr::constant(interrupt_bit)));
  set(linker_.contexts().kernel_can_mask() ? select(truth(low_bits(8)), Expr::constant(one_section), Expr())
                                           : Expr());
}

void InterruptMask::enter_critical_section() {
  const Expr mask = current();
  const Expr step = Expr::constant(one_section);
  set(select(less(mask, step), step, select(less(mask, Expr::constant(deepest_section)), mask + step, mask)));
}

void InterruptMask::leave_critical_section() {
  const Expr mask = current();
  const Expr step = Expr::constant(one_section);
  set(select(less(step, mask), mask - step, Expr()));
}

bool InterruptMask::is_status_register(const Place& place) const {
  if (place.source == nullptr || !may_be_status_address(context_, place.address) || bytes_of(place.type) != 1)
    return false;
  const clang::SourceManager& sources = context_.getSourceManager();
  for (clang::SourceLocation at = place.source->getExprLoc(); at.isMacroID();
       at = sources.getImmediateMacroCallerLoc(at))
    if (clang::Lexer::getImmediateMacroName(at, sources, context_.getLangOpts()).ends_with("SREG"))
      return true;
  return false;
}

std::optional<Value> InterruptMask::read_place(const Place& place) {
  if (!place.type->isIntegerType() || !is_status_register(place)) return std::nullopt;
  return read(Register::status, type_of(place.type));
}

void InterruptMask::note_write(const Place& place, const Value& value) {
  if (!place.bits && is_status_register(place)) {
    write(Register::status, value);
  } else if (may_be_status_address(context_, place.address) && place.address[0].is_constant(0x5F)) {
    enable();
  }
}

}  // namespace stratify::frontend
