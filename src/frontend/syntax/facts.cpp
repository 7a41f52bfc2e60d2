#include "frontend/syntax/facts.h"

#include <clang/AST/Attr.h>
#include <clang/AST/ExprCXX.h>

#include "frontend/syntax/types.h"
#include "frontend/versions/syntax.h"

namespace stratify::frontend {
namespace {

using clang::Stmt;
using clang::VarDecl;

/// The kinds of jump that can enter a statement from outside.
struct Entries {
  bool by_goto = false;
  bool by_switch = false;
};

Entries find_skipped_initializers(const Stmt* node, BodyFacts& facts) {
  Entries entries{isa<clang::LabelStmt>(node), isa<clang::SwitchCase>(node)};
  std::vector<const VarDecl*> declared;
  for (const Stmt* child : node->children()) {
    if (child == nullptr) continue;
    const Entries inner = find_skipped_initializers(child, facts);
    if (inner.by_goto || inner.by_switch) {
      facts.maybe_uninitialized.insert(declared.begin(), declared.end());
      declared.clear();
    }
    entries.by_goto = entries.by_goto || inner.by_goto;
    entries.by_switch = entries.by_switch || (inner.by_switch && !isa<clang::SwitchStmt>(node));
    for_each_variable(child->stripLabelLikeStatements(),
                      [&](const VarDecl* variable) { declared.push_back(variable); });
  }
  return entries;
}

/// Whether a `break` in `body` belongs to the statement around it.
bool breaks_out(const Stmt* body) {
  if (body == nullptr || isa<clang::ForStmt, clang::WhileStmt, clang::DoStmt, clang::SwitchStmt>(body))
    return false;
  return isa<clang::BreakStmt>(body) || llvm::any_of(body->children(), breaks_out);
}

bool may_complete(const clang::ASTContext& context, const Stmt* statement) {
  if (statement == nullptr) return true;
  statement = statement->stripLabelLikeStatements();
  const auto loop_may_end = [&](const clang::Expr* condition, const Stmt* body) {
    bool is_true = true;
    return breaks_out(body) ||
           (condition != nullptr &&
            (!isa<clang::IntegerLiteral, clang::CXXBoolLiteralExpr>(condition->IgnoreParenImpCasts()) ||
             !condition->EvaluateAsBooleanCondition(is_true, context) || !is_true));
  };
  if (const auto* block = dyn_cast<clang::CompoundStmt>(statement))
    return may_complete(context, block->body_back());
  if (const auto* choice = dyn_cast<clang::IfStmt>(statement))
    return may_complete(context, choice->getThen()) || may_complete(context, choice->getElse());
  if (const auto* loop = dyn_cast<clang::ForStmt>(statement))
    return loop_may_end(loop->getCond(), loop->getBody());
  if (const auto* loop = dyn_cast<clang::WhileStmt>(statement))
    return loop_may_end(loop->getCond(), loop->getBody());
  if (const auto* selection = dyn_cast<clang::SwitchStmt>(statement)) {
    const clang::SwitchCase* label = selection->getSwitchCaseList();
    while (label != nullptr && !isa<clang::DefaultStmt>(label)) label = label->getNextSwitchCase();
    return label == nullptr || breaks_out(selection->getBody()) ||
           may_complete(context, selection->getBody());
  }
  const auto* call = dyn_cast<clang::CallExpr>(statement);
  if (call != nullptr && call->getDirectCallee() != nullptr) return !call->getDirectCallee()->isNoReturn();
  return !isa<clang::ReturnStmt, clang::GotoStmt>(statement);
}

}  // namespace

BodyFacts::BodyFacts(const clang::FunctionDecl* function) {
  const auto take_address = [&](const clang::Expr* lvalue) { address_taken.insert(root_variable(lvalue)); };
  const auto note_variable = [&](const VarDecl* variable) {
    if (variable->hasAttr<clang::CleanupAttr>()) address_taken.insert(variable);
    if (!variable->hasInit()) maybe_uninitialized.insert(variable);
    for_each_node(variable->getInit(), [&](const Stmt* node) {
      if (named_variable(node) == variable) maybe_uninitialized.insert(variable);
    });
  };
  for_each_node(function->getBody(), [&](const Stmt* node) {
    for_each_variable(node, note_variable);
    if (const clang::Expr* lvalue = assigned_lvalue(node)) assigned.insert(root_variable(lvalue));
    if (const auto* unary = dyn_cast<clang::UnaryOperator>(node)) {
      if (unary->getOpcode() == clang::UO_AddrOf) take_address(unary->getSubExpr());
    } else if (const auto* call = dyn_cast<clang::CallExpr>(node)) {
      // Builtins such as `va_start` take an lvalue.
      for (const clang::Expr* argument : call->arguments())
        if (argument->isGLValue()) take_address(argument);
    } else if (const auto* next = dyn_cast<clang::VAArgExpr>(node)) {
      if (next->getSubExpr()->isGLValue()) take_address(next->getSubExpr());
    } else if (const auto* assembly = dyn_cast<clang::AsmStmt>(node)) {
      for (const clang::Expr* output : assembly->outputs()) assigned.insert(root_variable(output));
      for (const clang::Expr* input : assembly->inputs())
        if (input->isGLValue()) take_address(input);
    } else if (const auto* member = dyn_cast<clang::MemberExpr>(node)) {
      const clang::ASTContext& context = function->getASTContext();
      const clang::FieldDecl* field = member->getSourceBitField();
      has_wide_bit_field |=
          field != nullptr && bit_width(context, field) > context.getIntWidth(context.IntTy);
    } else if (const auto* label = dyn_cast<clang::AddrLabelExpr>(node)) {
      if (!llvm::is_contained(labels_as_values, label->getLabel()))
        labels_as_values.push_back(label->getLabel());
    }
  });
  find_skipped_initializers(function->getBody(), *this);
}

bool BodyFacts::is_in_memory(const VarDecl* local) const {
  return address_taken.contains(local) || !scalar_type(local->getASTContext(), local->getType());
}

std::optional<std::vector<std::string>> assigned_by(
    const Stmt* loop, llvm::function_ref<bool(const clang::CallExpr*)> may_write) {
  llvm::DenseSet<const VarDecl*> seen;
  std::vector<std::string> lvalues;
  bool is_listed = true;
  const auto visit = [&](const Stmt* node) {
    for_each_variable(node, [&](const VarDecl* inner) {
      if (inner->hasLocalStorage()) seen.insert(inner);
      if (!inner->hasLocalStorage() || inner->hasAttr<clang::CleanupAttr>()) is_listed = false;
    });
    const auto* call = dyn_cast<clang::CallExpr>(node);
    if (isa<clang::AsmStmt, clang::AtomicExpr, clang::VAArgExpr>(node) ||
        (call != nullptr && may_write(call)))
      is_listed = false;
    const clang::Expr* lvalue = assigned_lvalue(node);
    if (lvalue == nullptr) return;
    const VarDecl* variable = root_variable(lvalue);
    if (variable == nullptr) is_listed = false;
    if (variable == nullptr || !seen.insert(variable).second) return;
    std::string text = variable->getName().str();
    for (const clang::ArrayType* array = variable->getType()->getAsArrayTypeUnsafe(); array != nullptr;
         array = array->getElementType()->getAsArrayTypeUnsafe())
      text += "[..]";
    lvalues.push_back(std::move(text));
  };
  const auto* counted = dyn_cast<clang::ForStmt>(loop);
  for (const Stmt* part : loop->children())
    if (counted == nullptr || part != counted->getInit()) for_each_node(part, visit);
  if (!is_listed) return std::nullopt;
  std::ranges::sort(lvalues);
  return lvalues;
}

bool is_only_indexed(const clang::FunctionDecl* function, const VarDecl* pointer) {
  int other_uses = 0;
  for_each_node(function->getBody(), [&](const Stmt* node) {
    if (named_variable(node) == pointer) ++other_uses;
    // `getopt` only changes the order of the strings.
    const auto* call = dyn_cast<clang::CallExpr>(node);
    if (const clang::FunctionDecl* callee = call != nullptr ? call->getDirectCallee() : nullptr;
        callee != nullptr && callee->getName().starts_with("getopt") && !callee->hasBody() &&
        call->getNumArgs() > 1 && named_variable(call->getArg(1)->IgnoreParenImpCasts()) == pointer)
      --other_uses;
    const auto* read = dyn_cast<clang::ImplicitCastExpr>(node);
    if (read == nullptr || read->getCastKind() != clang::CK_LValueToRValue) return;
    const auto* subscript = dyn_cast<clang::ArraySubscriptExpr>(read->getSubExpr()->IgnoreParens());
    if (subscript != nullptr && named_variable(subscript->getBase()->IgnoreParenImpCasts()) == pointer)
      --other_uses;
  });
  return other_uses == 0;
}

bool may_return_no_value(const clang::FunctionDecl* function) {
  if (!scalar_type(function->getASTContext(), function->getReturnType()) || function->getName() == "main")
    return false;
  bool has_bare_return = false;
  for_each_node(function->getBody(), [&](const Stmt* node) {
    const auto* result = dyn_cast<clang::ReturnStmt>(node);
    has_bare_return = has_bare_return || (result != nullptr && result->getRetValue() == nullptr);
  });
  return has_bare_return || may_complete(function->getASTContext(), function->getBody());
}

}  // namespace stratify::frontend
