#include "frontend/syntax/punning.h"

#include <clang/Basic/TargetInfo.h>

#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

constexpr llvm::StringLiteral bool_key = "_Bool";

clang::QualType written_pointee(const clang::Expr* pointer) {
  const clang::QualType type = pointer->IgnoreParenCasts()->getType();
  return type->isPointerType() || type->isArrayType()
             ? clang::QualType(type->getPointeeOrArrayElementType(), 0)
             : type;
}

bool is_zero(const clang::Expr* expr) {
  const auto* literal = dyn_cast<clang::IntegerLiteral>(expr->IgnoreParenCasts());
  return literal != nullptr && literal->getValue().isZero();
}

/// Whether it gives an object that no other type than `type` has written.
bool is_allocation(const clang::Expr* pointer, clang::QualType type) {
  const auto* call = dyn_cast<clang::CallExpr>(pointer->IgnoreParenCasts());
  if (callee_name(call) == "realloc" && call->getNumArgs() > 0 && !is_zero(call->getArg(0)) &&
      !type->isVoidType() && type_key(written_pointee(call->getArg(0))) != type_key(type))
    return false;
  return llvm::is_contained({"malloc", "calloc", "realloc", "__builtin_alloca"}, callee_name(call)) &&
         !call->getDirectCallee()->hasBody();
}

/// The member or element that `lvalue` lies in, or null.
const clang::Expr* enclosing(const clang::Expr* lvalue) {
  if (const auto* member = dyn_cast<clang::MemberExpr>(lvalue))
    return member->isArrow() ? nullptr : member->getBase()->IgnoreParens();
  const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(lvalue);
  const clang::Expr* array = subscript != nullptr ? decayed_array(subscript->getBase()) : nullptr;
  return array != nullptr ? array->IgnoreParens() : nullptr;
}

clang::QualType record_of(const clang::MemberExpr* member) {
  return member->isArrow() ? member->getBase()->getType()->getPointeeType() : member->getBase()->getType();
}

}  // namespace

Punning::Punning(Symbols& symbols) : symbols_(symbols) {
  for (const FunctionSymbol& function : symbols.functions())
    if (function.decl->isReferenced() || !function.unit->is_in_system_header(function.decl))
      read_code(*function.unit, function.decl->getBody());
  for (const std::unique_ptr<Unit>& unit : symbols.units())
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls())
      if (const auto* variable = dyn_cast<clang::VarDecl>(decl)) read_code(*unit, variable->getInit());

  std::vector<llvm::StringRef> pending;
  for (const auto& type : misaligned_) pending.push_back(type.getKey());
  while (!pending.empty()) {
    const llvm::StringSet<>& derived = derived_[pending.back()];
    pending.pop_back();
    for (const llvm::StringRef type : derived.keys())
      if (misaligned_.insert(type).second) pending.push_back(type);
  }
  for (const llvm::StringRef record : with_bool_address_.keys())
    if (overwritten_.contains(record)) overwritten_.insert(bool_key);
}

bool Punning::sheds_volatile(clang::QualType type) const {
  return !unqualified_.empty() &&
         has_part(type, [&](clang::QualType part) { return has(unqualified_, part); });
}

void Punning::read_code(const Unit& unit, const clang::Stmt* code) {
  llvm::DenseSet<const clang::Expr*> indexed;
  for_each_node(code, [&](const clang::Stmt* node) {
    if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      read_call(unit, call);
    } else if (const auto* member = dyn_cast<clang::MemberExpr>(node)) {
      read_member(member);
    } else if (const auto* next = dyn_cast<clang::VAArgExpr>(node)) {
      overwrite(next->getType());
      if (next->getType()->isPointerType()) overwrite_bools(next->getType()->getPointeeType());
    } else if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(node)) {
      indexed.insert(subscript->getBase());
    } else if (const auto* unary = dyn_cast<clang::UnaryOperator>(node)) {
      if (unary->getOpcode() == clang::UO_AddrOf) read_address(*unit.context, unary->getSubExpr());
    } else if (const auto* cast = dyn_cast<clang::CastExpr>(node)) {
      if (cast->getCastKind() != clang::CK_ArrayToPointerDecay) {
        read_cast(*unit.context, cast);
      } else if (!indexed.contains(cast)) {
        read_address(*unit.context, cast->getSubExpr());
      }
    }
  });
}

void Punning::read_call(const Unit& unit, const clang::CallExpr* call) {
  const clang::FunctionDecl* callee = call->getDirectCallee();
  // No parameter gives a further argument its type.
  for (unsigned i = callee != nullptr ? callee->getNumParams() : call->getNumArgs(); i < call->getNumArgs();
       ++i)
    if (const clang::QualType type = call->getArg(i)->getType();
        type->isPointerType() && !points_to_const(type))
      overwrite_bools(type->getPointeeType());
  if (callee == nullptr || symbols_.definition(FunctionSymbol{&unit, callee})) return;
  for (const clang::Expr* argument : call->arguments())
    if (points_to_const(argument->getType())) shed_volatile(argument);

  llvm::StringRef name = callee->getName();
  name.consume_front("__builtin_");
  const bool keeps_values =
      call->getNumArgs() < 3
          ? call->getNumArgs() > 0 && (name == "free" || name == "realloc")
          : (name == "memset" && is_zero(call->getArg(1))) ||
                ((name == "memcpy" || name == "memmove") &&
                 type_key(written_pointee(call->getArg(0))) == type_key(written_pointee(call->getArg(1))));
  if (!keeps_values) return;
  for (const auto* cast = dyn_cast<clang::CastExpr>(call->getArg(0)->IgnoreParens()); cast != nullptr;
       cast = dyn_cast<clang::CastExpr>(cast->getSubExpr()->IgnoreParens()))
    harmless_.insert(cast);
}

void Punning::read_cast(const clang::ASTContext& context, const clang::CastExpr* cast) {
  const clang::Expr* operand = cast->getSubExpr();
  const clang::QualType to = cast->getType()->getPointeeType();
  const clang::QualType from = operand->getType()->getPointeeType();
  if (cast->getCastKind() == clang::CK_LValueToRValueBitCast) overwrite(cast->getType());
  if (cast->getCastKind() == clang::CK_PointerToIntegral && !from.isNull()) overwrite_bools(from);
  if (to.isNull() || harmless_.contains(cast) || is_zero(operand)) return;
  const std::uint64_t alignment = alignment_of(context, to);
  if (is_allocation(operand, to) && 8 * alignment <= context.getTargetInfo().getSuitableAlign()) return;
  if (cast->getCastKind() == clang::CK_IntegralToPointer) {
    const std::optional<llvm::APSInt> address = operand->getIntegerConstantExpr(context);
    if (!address || address->urem(alignment) != 0) misaligned_.insert(type_key(to));
    if (!address) overwrite_bools(to);
    return;
  }
  if (from.isNull() || (cast->getCastKind() != clang::CK_BitCast && cast->getCastKind() != clang::CK_NoOp))
    return;
  const std::string target = type_key(to);
  const std::string source = type_key(from);
  if (alignment > alignment_of(context, from)) misaligned_.insert(target);
  if (!to.isVolatileQualified() && (target == source ? from.isVolatileQualified() : to->isCharType()))
    shed_volatile(operand);
  if (target == source) return;
  derived_[source].insert(target);
  if (!written_pointee(operand)->isVoidType() && type_key(written_pointee(operand)) != target)
    overlaid_.insert(target);
  if (!to.isConstQualified()) overwrite(from);
  overwrite(to);
}

void Punning::read_address(const clang::ASTContext& context, const clang::Expr* lvalue) {
  const clang::QualType type = context.getBaseElementType(lvalue->getType());
  const auto for_each_pointee = [&](const auto& visit) {
    visit(type_key(lvalue->getType()));
    for (clang::QualType row = lvalue->getType(); row->isArrayType();)
      visit(type_key(row = element_type(context, row)));
  };
  for (const clang::Expr* part = lvalue->IgnoreParens(); part != nullptr; part = enclosing(part)) {
    const auto* member = dyn_cast<clang::MemberExpr>(part);
    const clang::Expr* pointer = nullptr;
    if (const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(part)) pointer = subscript->getBase();
    if (const auto* unary = dyn_cast<clang::UnaryOperator>(part)) pointer = unary->getSubExpr();
    if (member == nullptr && pointer == nullptr) continue;
    const clang::QualType whole = member != nullptr ? record_of(member) : part->getType();
    const bool is_packed =
        member != nullptr && (alignment_of(context, whole) < alignment_of(context, type) ||
                              locate(context, cast<clang::FieldDecl>(member->getMemberDecl())).offset %
                                      alignment_of(context, type) !=
                                  0);
    for_each_pointee(
        [&](const std::string& key) { (is_packed ? misaligned_ : derived_[type_key(whole)]).insert(key); });
    if (member != nullptr && type->isBooleanType()) with_bool_address_.insert(type_key(whole));
  }
}

// What one member of a union holds, another may have put there.
void Punning::read_member(const clang::MemberExpr* member) {
  const clang::RecordDecl* record = record_of(member)->getAsRecordDecl();
  if (record == nullptr || !record->isUnion()) return;
  const clang::QualType type = member->getType();
  overwrite(type);
  has_part(type, [&](clang::QualType part) {
    if (part->isRecordType()) overlaid_.insert(type_key(part));
    return false;
  });
  overwrite(record_of(member));
}

void Punning::shed_volatile(const clang::Expr* pointer) {
  const clang::Expr* source = pointer->IgnoreParenCasts();
  if (const auto* unary = dyn_cast<clang::UnaryOperator>(source);
      unary != nullptr && unary->getOpcode() == clang::UO_AddrOf)
    source = unary->getSubExpr()->IgnoreParens();
  const clang::QualType type =
      source->getType()->isPointerType() ? source->getType()->getPointeeType() : source->getType();
  if (!has_volatile_part(type)) return;
  if (written_pointee(pointer)->isRecordType()) unqualified_.insert(type_key(written_pointee(pointer)));
  for (; source != nullptr; source = enclosing(source))
    if (const auto* member = dyn_cast<clang::MemberExpr>(source)) {
      unqualified_.insert(type_key(record_of(member)));
      return;
    }
}

void Punning::overwrite(clang::QualType type) {
  if (const clang::Type* element = type->getBaseElementTypeUnsafe(); element->isPointerType())
    misaligned_.insert(type_key(element->getPointeeType()));
  overwrite_bools(type);
}

void Punning::overwrite_bools(clang::QualType type) {
  if (!has_part(type, [](clang::QualType part) { return part->isBooleanType(); })) return;
  if (type->getBaseElementTypeUnsafe()->isBooleanType()) overwritten_.insert(bool_key);
  has_part(type, [&](clang::QualType part) {
    if (part->isRecordType()) overwritten_.insert(type_key(part));
    return false;
  });
}

}  // namespace stratify::frontend
