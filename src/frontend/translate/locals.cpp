#include "frontend/translate/locals.h"

#include "frontend/syntax/initializers.h"
#include "frontend/translate/accesses.h"
#include "frontend/translate/arithmetic.h"
#include "frontend/translate/array_lengths.h"
#include "frontend/translate/assembly.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"

namespace stratify::frontend {

using ir::Expr;

void Locals::declare(const clang::Decl* decl) {
  if (const auto* alias = dyn_cast<clang::TypedefNameDecl>(decl))
    lengths().evaluate(alias->getUnderlyingType());
  const auto* variable = dyn_cast<clang::VarDecl>(decl);
  if (variable != nullptr) lengths().evaluate(variable->getType());
  if (variable == nullptr || !variable->hasLocalStorage()) {
    // These hide outer variables from a loop's invariant.
    if (isa<clang::VarDecl, clang::TypedefNameDecl, clang::FunctionDecl>(decl))
      jumps().open_scope({.decl = clang::cast<clang::NamedDecl>(decl)});
    if (const auto* enumeration = dyn_cast<clang::EnumDecl>(decl))
      for (const clang::EnumConstantDecl* name : enumeration->enumerators())
        jumps().open_scope({.decl = name});
    return;
  }
  if (model_call_ != nullptr && variable->hasInit() && !facts_.is_in_memory(variable) &&
      !facts_.assigned.contains(variable)) {
    const Value initial = body_.hold(
        arithmetic().coerce(expressions().value(variable->getInit()), type_of(variable->getType())));
    locals_[variable] = {.type = variable->getType(), .variable = initial};
    return;
  }
  const Place local = create_local(variable);
  if (local.variable && local.may_be_uninitialized) body_.emit(ir::Declare{local.variable->expr.id()});
  if (const std::optional<Value> address = assembly().initialize_flash_address(variable)) {
    accesses().write(local, *address);
  } else if (variable->hasInit()) {
    initialize(local, variable->getInit());
  }
}

Place Locals::create_local(const clang::VarDecl* variable) {
  const clang::QualType type = variable->getType();
  if (facts_.is_in_memory(variable)) {
    Place object = create_object(type, variable);
    return locals_[variable] = std::move(object);
  }
  const VarId id = program_.add(
      ir::SourceVariable{.name = is_exact() ? "" : variable->getName().str(),
                         .type = type_of(type),
                         .function = body_.function(),
                         .pointee_size = type->isPointerType() ? bytes_of(type->getPointeeType()) : 0});
  jumps().open_scope({.decl = variable, .on_entry = ir::Declare{id}});
  return locals_[variable] = {.type = type,
                              .variable = Expr::variable(id, type_of(type)),
                              .may_be_uninitialized = facts_.maybe_uninitialized.contains(variable)};
}

Place Locals::create_object(clang::QualType type, const clang::VarDecl* variable) {
  ir::Object object = describe_object(context_, type);
  if (variable != nullptr && !is_exact()) object.name = variable->getName().str();
  object.storage = ir::Object::Storage::automatic;
  object.function = body_.function();
  object.is_volatile = object.is_volatile || linker_.punning().sheds_volatile(type);
  if (variable != nullptr) object.alignment = context_.getDeclAlign(variable).getQuantity();
  const bool has_constant_size = std::exchange(object.size, std::nullopt).has_value();
  ir::Allocate allocate{program_.add(std::move(object)), lengths().size_of(type).expr};
  const Expr start =
      has_constant_size ? Expr::object_address(allocate.object) : body_.temporary(ir::Type::pointer());
  if (!has_constant_size) allocate.target = start.id();
  body_.emit(allocate);
  jumps().open_scope({.decl = variable, .on_entry = allocate, .object = allocate.object});
  return {.type = type, .address = start, .may_be_uninitialized = true};
}

void Locals::initialize(const Place& place, const clang::Expr* initializer) {
  if (place.variable) {
    accesses().write(place, expressions().value(initializer));
    return;
  }
  const InitializedPart whole{{0}, place.type, initializer};
  const auto string_in = [](const InitializedPart& part) {
    return part.value != nullptr && part.type->isArrayType() ? as_string(part.value) : nullptr;
  };
  const auto bytes_set = [&](const InitializedPart& part) -> std::uint64_t {
    if (const clang::StringLiteral* string = string_in(part))
      return std::min<std::uint64_t>(string->getByteLength(), bytes_of(part.type));
    return part.member.bits ? 0 : bytes_of(part.type);
  };
  std::uint64_t covered = 0;
  std::uint64_t next = 0;
  for_each_part(context_, whole, [&](const InitializedPart& part) {
    if (part.member.offset >= next) covered += bytes_set(part);
    next = std::max(next, part.member.offset + bytes_set(part));
  });
  if (const Value size = lengths().size_of(place.type); !size.expr.is_constant(covered))
    body_.emit(ir::Fill{place.address, Expr(), size.expr});
  for_each_gap(context_, whole, [&](const Gap& gap) {
    body_.emit(ir::Fill{offset_by(place.address, gap.offset), std::nullopt, Expr::constant(gap.bytes)});
    // Of the zeros that may end a string, the analysis keeps the last, which the gap may have taken.
    if (gap.follows_characters)
      body_.emit(ir::Fill{offset_by(place.address, gap.offset - 1), Expr(), Expr::constant(1)});
  });

  llvm::DenseMap<const clang::Expr*, Value> with_effects;
  for_each_part(context_, whole, [&](const InitializedPart& part) {
    const Expr start = offset_by(place.address, part.member.offset);
    if (const clang::StringLiteral* string = string_in(part)) {
      body_.emit(ir::Copy{start, Expr::object_address(linker_.literal(unit_, string)),
                          Expr::constant(bytes_set(part))});
    } else if (part.value == nullptr && !part.member.bits) {
      body_.emit(ir::Fill{start, Expr(), Expr::constant(bytes_set(part))});
    } else {
      accesses().write({.type = part.type, .address = start, .bits = part.member.bits},
                       part.value != nullptr ? evaluate_part(part.value, with_effects) : Value());
    }
  });
}

// In `[0 ... 3] = f()`, GCC calls `f` once and Clang four times.
Value Locals::evaluate_part(const clang::Expr* expr,
                            llvm::DenseMap<const clang::Expr*, Value>& with_effects) {
  if (is_exact() || !expr->HasSideEffects(context_)) return expressions().value(expr);
  const clang::Expr* written = expr->IgnoreImpCasts();
  if (!with_effects.contains(written)) {
    const Value first = body_.hold(expressions().value(expr));
    return with_effects[written] = first;
  }
  const ir::BlockId start = body_.current();
  body_.continue_in(body_.fork(start));
  const Value again = expressions().value(expr);
  return body_.merge({{body_.current(), again}, {body_.fork(start), with_effects[written]}});
}

}  // namespace stratify::frontend
