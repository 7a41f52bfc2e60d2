#include "frontend/syntax/effects.h"

#include <clang/AST/Attr.h>
#include <llvm/Support/DJB.h>

#include "frontend/syntax/types.h"

namespace stratify::frontend {
namespace {

constexpr std::uint64_t everything = ~std::uint64_t{0};
constexpr std::uint64_t locals = 1;

std::uint64_t region_of_global(const clang::VarDecl* variable) {
  if (variable->getType().isConstant(variable->getASTContext())) return 0;
  const auto* alias = variable->getMostRecentDecl()->getAttr<clang::AliasAttr>();
  return std::uint64_t{2} << llvm::djbHash(alias != nullptr ? alias->getAliasee() : link_name(variable)) % 63;
}

/// Without `facts`, the code is a callee's, whose locals nobody else sees.
std::uint64_t region(const clang::Expr* lvalue, const BodyFacts* facts) {
  const clang::VarDecl* variable = root_variable(lvalue);
  if (variable == nullptr) return everything;
  if (variable->hasLocalStorage()) return facts != nullptr && facts->is_in_memory(variable) ? locals : 0;
  return region_of_global(variable);
}

/// Of one node, without its children or callee.
Effects own_effects(const clang::Stmt* node, const BodyFacts* facts) {
  if (isa<clang::AsmStmt, clang::AtomicExpr, clang::VAArgExpr>(node)) return {everything, everything};
  bool has_cleanup = false;
  for_each_variable(
      node, [&](const clang::VarDecl* variable) { has_cleanup |= variable->hasAttr<clang::CleanupAttr>(); });
  if (has_cleanup) return {everything, everything, true};
  if (const clang::Expr* lvalue = assigned_lvalue(node)) return {.writes = region(lvalue, facts)};
  const auto* cast = dyn_cast<clang::ImplicitCastExpr>(node);
  if (cast == nullptr || cast->getCastKind() != clang::CK_LValueToRValue) return {};
  return {.reads = region(cast->getSubExpr(), facts)};
}

}  // namespace

Effects& Effects::operator|=(const Effects& other) {
  reads |= other.reads;
  writes |= other.writes;
  has_call = has_call || other.has_call;
  may_exit = may_exit || other.may_exit;
  return *this;
}

bool Effects::conflicts_with(const Effects& other) const {
  if ((may_exit && other.has_call) || (has_call && other.may_exit)) return true;
  return (has_call || other.has_call) &&
         ((writes & (other.reads | other.writes)) | (reads & other.writes)) != 0;
}

EffectFinder::EffectFinder(Symbols& symbols) : symbols_(symbols) {
  if (symbols.takes_function_address()) of_outside_code_ = {everything, everything};
  for (const VariableSymbol& variable : symbols.undefined_variables())
    of_outside_code_.writes |= region_of_global(variable.decl);
}

Effects EffectFinder::of_unknown_callee(const clang::CallExpr* call) {
  Effects effects{.has_call = true};
  const clang::FunctionDecl* callee = call->getDirectCallee();
  if (callee == nullptr) return {everything, everything, true, true};
  effects.may_exit = callee->isNoReturn() || callee->getName().ends_with("assume");
  if (callee->getName().starts_with("__stratify")) return effects;
  const bool is_outside = !callee->getName().starts_with("__builtin_") &&
                          !callee->getName().starts_with("__VERIFIER_") && !symbols_.model_for(callee);
  if (is_outside) effects |= of_outside_code_;
  for (const clang::Expr* argument : call->arguments()) {
    if (argument->getType()->isArithmeticType() && !argument->isGLValue()) continue;
    if (isa<clang::StringLiteral>(argument->IgnoreParenImpCasts())) continue;
    effects.reads = everything;
    if (!points_to_const(argument->getType())) effects.writes = everything;
  }
  return effects;
}

Effects EffectFinder::of(const Unit& unit, const BodyFacts& facts, const clang::Stmt* code) {
  if (code == nullptr) return {};
  if (const auto known = of_code_.find(code); known != of_code_.end()) return known->second;
  Effects effects = own_effects(code, &facts);
  if (const auto* call = dyn_cast<clang::CallExpr>(code)) effects |= of_call(unit, call);
  for (const clang::Stmt* child : code->children()) effects |= of(unit, facts, child);
  return of_code_[code] = effects;
}

Effects EffectFinder::of_call(const Unit& unit, const clang::CallExpr* call) {
  const FunctionSymbol callee = defined_callee(unit, call);
  return callee ? of_function(callee) : of_unknown_callee(call);
}

FunctionSymbol EffectFinder::defined_callee(const Unit& unit, const clang::CallExpr* call) {
  const clang::FunctionDecl* callee = call->getDirectCallee();
  return callee != nullptr ? symbols_.definition(FunctionSymbol{&unit, callee}) : FunctionSymbol{};
}

const EffectFinder::Body& EffectFinder::body_of(FunctionSymbol function) {
  const auto [entry, is_new] = bodies_.try_emplace(function.decl);
  Body& body = entry->second;
  if (!is_new) return body;
  for_each_node(function.decl->getBody(), [&](const clang::Stmt* node) {
    body.own |= own_effects(node, nullptr);
    const auto* call = dyn_cast<clang::CallExpr>(node);
    if (call == nullptr) return;
    if (const FunctionSymbol callee = defined_callee(*function.unit, call)) {
      body.callees.push_back(callee);
    } else {
      body.own |= of_unknown_callee(call);
    }
  });
  return body;
}

Effects EffectFinder::of_function(FunctionSymbol function) {
  Effects effects{.has_call = true};
  std::vector<FunctionSymbol> pending{function};
  llvm::DenseSet<const clang::FunctionDecl*> seen{function.decl};
  while (!pending.empty() && ((effects.reads & effects.writes) != everything || !effects.may_exit)) {
    const FunctionSymbol next = pending.back();
    pending.pop_back();
    if (const auto known = of_functions_.find(next.decl); known != of_functions_.end()) {
      effects |= known->second;
      continue;
    }
    const Body& body = body_of(next);
    effects |= body.own;
    for (const FunctionSymbol& callee : body.callees)
      if (seen.insert(callee.decl).second) pending.push_back(callee);
  }
  return of_functions_[function.decl] = effects;
}

}  // namespace stratify::frontend
