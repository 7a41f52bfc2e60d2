#include "frontend/contracts/predicate.h"

#include <clang/AST/ASTContext.h>

#include <array>

#include "frontend/syntax/walk.h"

namespace stratify::frontend {
namespace {

constexpr std::array<llvm::StringLiteral, 8> predicate_names{
    "valid",       "valid_read", "valid_string", "valid_read_string",
    "initialized", "separated",  "freeable",     "assigns"};

bool is_null(const clang::Expr* expr) {
  const auto* literal = dyn_cast<clang::IntegerLiteral>(expr->IgnoreParenCasts());
  return literal != nullptr && literal->getValue() == 0;
}

bool has_size(const clang::Expr* pointer) {
  const clang::QualType pointee = pointer->getType()->getPointeeType();
  return pointer->getType()->isPointerType() && !pointee->isFunctionType() &&
         !pointee->isVariablyModifiedType();
}

bool read_ranges(const clang::CallExpr* call, std::vector<ElementRange>& ranges) {
  if (call->getNumArgs() % 3 != 1) return false;
  for (unsigned i = 1; i < call->getNumArgs(); i += 3) {
    ElementRange range{call->getArg(i), call->getArg(i + 1), call->getArg(i + 2)};
    if (!llvm::all_of(std::array{range.pointer, range.low, range.high}, is_term) ||
        !has_size(range.pointer) || !range.low->getType()->isIntegerType() ||
        !range.high->getType()->isIntegerType())
      return false;
    if (const auto* name = dyn_cast<clang::DeclRefExpr>(range.high);
        name != nullptr && name->getDecl()->getName() == "__stratify_all")
      range.high = nullptr;
    ranges.push_back(range);
  }
  return true;
}

bool split(const clang::Expr* whole, std::vector<Guard> guards, std::vector<Atom>& atoms) {
  const clang::Expr* expr = whole->IgnoreParenImpCasts();
  const auto split_under = [&](Guard guard, const clang::Expr* rest) {
    std::vector<Guard> more = guards;
    more.push_back(guard);
    return is_term(guard.condition) && split(rest, std::move(more), atoms);
  };
  const auto* binary = dyn_cast<clang::BinaryOperator>(expr);
  if (binary != nullptr && binary->getOpcode() == clang::BO_LAnd)
    return split(binary->getLHS(), guards, atoms) && split(binary->getRHS(), guards, atoms);
  if (binary != nullptr && binary->getOpcode() == clang::BO_LOr) {
    const Guard left{binary->getLHS(), false};
    if (left.non_null_pointer() != nullptr || !is_term(binary->getRHS()))
      return split_under(left, binary->getRHS());
    if (!is_term(binary->getLHS())) return split_under({binary->getRHS(), false}, binary->getLHS());
  }
  if (is_term(expr)) {
    atoms.push_back({Atom::Kind::value, whole, std::move(guards)});
    return true;
  }
  if (const auto* choice = dyn_cast<clang::ConditionalOperator>(expr))
    return split_under({choice->getCond(), true}, choice->getTrueExpr()) &&
           split_under({choice->getCond(), false}, choice->getFalseExpr());
  llvm::StringRef name = callee_name(expr);
  const auto* const found =
      name.consume_front("__stratify_") ? std::ranges::find(predicate_names, name) : predicate_names.end();
  if (found == predicate_names.end()) return false;
  Atom& atom = atoms.emplace_back(
      Atom{static_cast<Atom::Kind>(found - predicate_names.begin()), expr, std::move(guards)});
  return read_ranges(cast<clang::CallExpr>(expr), atom.ranges) &&
         (atom.kind == Atom::Kind::assigns || !atom.ranges.empty());
}

}  // namespace

const clang::Expr* Guard::non_null_pointer() const {
  const clang::Expr* expr = condition->IgnoreParenImpCasts();
  if (const auto* negation = dyn_cast<clang::UnaryOperator>(expr);
      negation != nullptr && negation->getOpcode() == clang::UO_LNot)
    return Guard{negation->getSubExpr(), !holds}.non_null_pointer();
  if (const auto* test = dyn_cast<clang::BinaryOperator>(expr); test != nullptr && test->isEqualityOp()) {
    const clang::Expr* other = is_null(test->getRHS())   ? test->getLHS()
                               : is_null(test->getLHS()) ? test->getRHS()
                                                         : nullptr;
    return other != nullptr ? Guard{other, holds == (test->getOpcode() == clang::BO_NE)}.non_null_pointer()
                            : nullptr;
  }
  return holds && expr->getType()->isPointerType() ? expr : nullptr;
}

std::optional<std::vector<Atom>> atoms_of(const clang::Expr* predicate) {
  std::vector<Atom> atoms;
  if (!split(predicate, {}, atoms)) return std::nullopt;
  return atoms;
}

bool is_term(const clang::Expr* expr) {
  bool is_pure = true;
  for_each_node(expr, [&](const clang::Stmt* node) {
    const auto* call = dyn_cast<clang::CallExpr>(node);
    const bool is_length = callee_name(node) == "__stratify_strlen" && call->getNumArgs() > 1 &&
                           call->getArg(1)->getType()->isPointerType();
    is_pure = is_pure && (call == nullptr || is_length) &&
              !isa<clang::StmtExpr, clang::VAArgExpr, clang::AtomicExpr>(node) &&
              assigned_lvalue(node) == nullptr;
  });
  return is_pure;
}

std::string key_of(const clang::Expr* expr) {
  struct Helper : clang::PrinterHelper {
    bool handledStmt(clang::Stmt* node, llvm::raw_ostream& stream) override {
      const auto* parameter = dyn_cast_or_null<clang::ParmVarDecl>(named_variable(node));
      if (parameter != nullptr) stream << '$' << parameter->getFunctionScopeIndex();
      return parameter != nullptr;
    }
  } helper;
  std::string key;
  llvm::raw_string_ostream stream(key);
  expr = expr->getType()->isPointerType() ? expr->IgnoreParenCasts() : expr->IgnoreParenImpCasts();
  expr->printPretty(stream, &helper, clang::PrintingPolicy(clang::LangOptions()));
  return key;
}

const clang::Expr* pointer_behind(const clang::Expr* lvalue) {
  lvalue = lvalue->IgnoreParens();
  if (const auto* member = dyn_cast<clang::MemberExpr>(lvalue))
    return member->isArrow() ? base_of(member->getBase()) : pointer_behind(member->getBase());
  if (const auto* element = dyn_cast<clang::ArraySubscriptExpr>(lvalue)) return base_of(element->getBase());
  const auto* star = dyn_cast<clang::UnaryOperator>(lvalue);
  return star != nullptr && star->getOpcode() == clang::UO_Deref ? base_of(star->getSubExpr()) : nullptr;
}

const clang::Expr* base_of(const clang::Expr* pointer) {
  pointer = pointer->IgnoreParenCasts();
  if (pointer->getType()->isArrayType()) return pointer_behind(pointer);
  if (const auto* address = dyn_cast<clang::UnaryOperator>(pointer);
      address != nullptr && address->getOpcode() == clang::UO_AddrOf)
    return pointer_behind(address->getSubExpr());
  const auto* sum = dyn_cast<clang::BinaryOperator>(pointer);
  return sum != nullptr && sum->isAdditiveOp() && sum->getLHS()->getType()->isPointerType()
             ? base_of(sum->getLHS())
             : pointer;
}

}  // namespace stratify::frontend
