#include "frontend/library/format_sources.h"

#include <clang/AST/Attr.h>
#include <fmt/format.h>
#include <llvm/ADT/SetVector.h>

#include "frontend/syntax/initializers.h"
#include "frontend/syntax/walk.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

/// Each guess costs a branch. A format with more sources than this raises an alarm.
constexpr std::size_t max_guesses = 256;

std::string key_of_variable(const clang::VarDecl* variable) {
  return variable->hasExternalFormalLinkage() ? variable->getName().str()
                                              : fmt::format("{}", fmt::ptr(variable->getCanonicalDecl()));
}

bool may_hold_format(const clang::Expr* expr) {
  return expr != nullptr && !expr->getType()->isArithmeticType();
}

}  // namespace

std::string FormatText::characters() const {
  std::string text;
  for (unsigned i = 0; i < literal->getLength() && literal->getCodeUnit(i) != 0; ++i)
    text += literal->getCharByteWidth() == 1 || literal->getCodeUnit(i) < 128
                ? static_cast<char>(literal->getCodeUnit(i))
                : 'x';
  return text;
}

std::optional<FormatText> certain_format(const Unit& unit, const clang::Expr* format) {
  format = format->IgnoreParenCasts();
  if (const clang::StringLiteral* literal = as_string(format)) return FormatText{&unit, literal};
  if (const auto* call = dyn_cast<clang::CallExpr>(format)) {
    const clang::FunctionDecl* callee = call->getDirectCallee();
    if (callee == nullptr || !is_from_system(callee)) return std::nullopt;
    const auto attributes = callee->specific_attrs<clang::FormatArgAttr>();
    if (std::distance(attributes.begin(), attributes.end()) != 1) return std::nullopt;
    std::optional<FormatText> text =
        certain_format(unit, call->getArg(attributes.begin()->getFormatIdx().getASTIndex()));
    if (text) text->is_translated = true;
    return text;
  }
  const clang::VarDecl* variable = named_variable(format);
  const clang::Expr* value = variable != nullptr ? variable->getAnyInitializer() : nullptr;
  if (value == nullptr || variable->isWeak() || !variable->getType().isConstant(*unit.context) ||
      unit.context->getBaseElementType(variable->getType()).isVolatileQualified())
    return std::nullopt;
  const clang::StringLiteral* literal = as_string(value->IgnoreParenCasts());
  const clang::ConstantArrayType* array = unit.context->getAsConstantArrayType(variable->getType());
  if (literal == nullptr || (array != nullptr && element_count(array) <= literal->getLength()))
    return std::nullopt;
  return FormatText{&unit, literal, array != nullptr};
}

FormatSources::FormatSources(Symbols& symbols) : symbols_(symbols) {
  for (const FunctionSymbol& function : symbols.functions())
    read(*function.unit, function.decl->getBody(), function.decl);
  for (const std::unique_ptr<Unit>& unit : symbols.units()) {
    for (const clang::Decl* decl : unit->context->getTranslationUnitDecl()->decls()) {
      const auto* variable = dyn_cast<clang::VarDecl>(decl);
      if (variable == nullptr || !may_hold_format(variable->getInit())) continue;
      sources_[key_of_variable(variable)].emplace_back(unit.get(), variable->getInit());
      read(*unit, variable->getInit(), nullptr);
    }
  }
  forwards_arguments_ = forwards_arguments_ || variadic_addresses_ > 0;
}

std::string FormatSources::key_of(const clang::Stmt* expr) {
  if (const clang::VarDecl* variable = named_variable(expr)) return key_of_variable(variable);
  if (const auto* member = dyn_cast<clang::MemberExpr>(expr))
    return "." + member->getMemberDecl()->getName().str();
  return callee_name(expr).empty() ? "" : callee_name(expr).str() + "()";
}

void FormatSources::read(const Unit& unit, const clang::Stmt* code, const clang::FunctionDecl* function) {
  for_each_node(code, [&](const clang::Stmt* node) {
    for_each_variable(node, [&](const clang::VarDecl* variable) {
      if (may_hold_format(variable->getInit()))
        sources_[key_of_variable(variable)].emplace_back(&unit, variable->getInit());
    });
    if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      read_call(unit, call, function);
    } else if (const clang::FunctionDecl* named = named_function(node)) {
      if (named->isVariadic() && is_from_system(named)) ++variadic_addresses_;
    } else if (const auto* exit = dyn_cast<clang::ReturnStmt>(node); exit != nullptr && function != nullptr) {
      if (may_hold_format(exit->getRetValue()))
        sources_[function->getName().str() + "()"].emplace_back(&unit, exit->getRetValue());
    } else if (const auto* assignment = dyn_cast<clang::BinaryOperator>(node);
               assignment != nullptr && assignment->getOpcode() == clang::BO_Assign &&
               may_hold_format(assignment)) {
      for_each_node(assignment->getLHS(), [&](const clang::Stmt* part) {
        if (!key_of(part).empty()) sources_[key_of(part)].emplace_back(&unit, assignment->getRHS());
      });
    }
  });
}

void FormatSources::read_call(const Unit& unit, const clang::CallExpr* call,
                              const clang::FunctionDecl* function) {
  const clang::FunctionDecl* callee = call->getDirectCallee();
  if (callee != nullptr && callee->isVariadic() && is_from_system(callee)) --variadic_addresses_;
  const FunctionSymbol defined =
      callee != nullptr ? symbols_.definition(FunctionSymbol{&unit, callee}) : FunctionSymbol{};
  if (callee != nullptr && function != nullptr &&
      (callee->getName().ends_with("scanf") || is_scanner(callee)) && !callee->isVariadic())
    scanners_.insert(function->getName());
  if (callee != nullptr && !defined) {
    const clang::QualType list = unit.context->getAdjustedParameterType(unit.context->getBuiltinVaListType());
    const auto* format = callee->getAttr<clang::FormatAttr>();
    forwards_arguments_ =
        forwards_arguments_ || (format != nullptr && format->getFirstArg() == 0) ||
        (callee->getName().contains('v') && callee->getNumParams() > 1 &&
         unit.context->hasSameUnqualifiedType(callee->parameters().back()->getType(), list));
    return;
  }
  std::size_t pointers = 0;
  for (const auto& [index, argument] : llvm::enumerate(call->arguments())) {
    if (defined && index < defined.decl->getNumParams()) {
      if (may_hold_format(argument))
        sources_[key_of_variable(defined.decl->getParamDecl(index))].emplace_back(&unit, argument);
    } else if (argument->getType()->isPointerType()) {
      most_pointers_ = std::max(most_pointers_, ++pointers);
    }
  }
}

std::vector<FormatText> FormatSources::guesses(const Unit& unit, const clang::Expr* format) const {
  std::vector<FormatText> found;
  llvm::SetVector<Source> pending;
  pending.insert({&unit, format});
  for (std::size_t next = 0; next < pending.size() && found.size() < max_guesses; ++next) {
    const Source source = pending[next];
    llvm::DenseSet<const clang::Expr*> decayed;
    for_each_node(source.second, [&](const clang::Stmt* node) {
      const auto* expr = dyn_cast<clang::Expr>(node);
      if (!may_hold_format(expr)) return;
      if (const clang::Expr* array = decayed_array(expr)) decayed.insert(as_string(array->IgnoreParens()));
      if (const auto* literal = dyn_cast<clang::StringLiteral>(expr);
          literal != nullptr &&
          !llvm::is_contained(llvm::map_range(found, std::mem_fn(&FormatText::literal)), literal))
        found.push_back({source.first, literal, !decayed.contains(literal)});
      if (const auto more = sources_.find(key_of(expr)); more != sources_.end())
        pending.insert(more->second.begin(), more->second.end());
    });
  }
  return found;
}

}  // namespace stratify::frontend
