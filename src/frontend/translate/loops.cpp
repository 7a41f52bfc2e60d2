#include <llvm/ADT/StringSet.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using clang::Stmt;
using ir::BlockId;

void Translator::run_loop(const Stmt* loop, const clang::Expr* condition, const Stmt* body,
                          const clang::Expr* step) {
  const Target head = mark_target();
  const Target next{body_.add_block(), head.scope};
  const Target exit{body_.add_block(), head.scope};
  const auto leave_unless_true = [&] {
    if (condition == nullptr) return;
    const Condition outcome = test(condition);
    const BlockId stay = body_.add_block();
    const BlockId leave = body_.add_block();
    body_.branch(outcome, stay, leave);
    body_.continue_in(leave);
    jump(exit);
    body_.continue_in(stay);
  };

  // `do { ... } while (0)` in a macro is an idiom for a statement, not a loop.
  const bool tests_last = isa<clang::DoStmt>(loop);
  const bool is_idiom =
      tests_last && loop->getBeginLoc().isMacroID() &&
      condition->isNullPointerConstant(*unit_.context, clang::Expr::NPC_NeverValueDependent) != 0;
  if (!is_idiom && model_call_ == nullptr) record_loop(loop, head.block);
  // As in Clang, a `break` in a statement expression of the condition belongs to this loop.
  break_targets_.push_back(exit);
  continue_targets_.push_back(next);
  if (!tests_last) leave_unless_true();
  run(body);
  change_scope(head.scope);
  body_.fall_into(next.block);
  if (tests_last) leave_unless_true();
  run(step);
  break_targets_.pop_back();
  continue_targets_.pop_back();
  change_scope(head.scope);
  if (!is_idiom) body_.link(body_.current(), head.block);
  body_.continue_in(exit.block);
}

void Translator::record_loop(const Stmt* loop, BlockId head) {
  ir::SourceLoop record{unit_.position(loop->getBeginLoc()), body_.function(), head};
  llvm::StringSet<> hidden;
  const auto add = [&](const clang::NamedDecl* decl, ir::ObjectId object) {
    if (decl == nullptr || decl->getName().empty() || !hidden.insert(decl->getName()).second) return;
    const auto* variable = dyn_cast<clang::VarDecl>(decl);
    if (variable == nullptr || variable->getType().isVolatileQualified()) return;
    if (!variable->hasLocalStorage()) object = linker_.object({&unit_, variable});
    if (object != ir::none) {
      record.objects.push_back(object);
    } else {
      insert(record.variables, locals_[variable].variable->expr.id());
    }
  };
  for (const Scopes::Id scope : scopes_.route_to(Scopes::outermost).left)
    add(scopes_[scope].decl, scopes_[scope].object);
  for (const clang::VarDecl* global : linker_.globals_before(unit_, loop->getBeginLoc()))
    add(global, ir::none);
  std::ranges::sort(record.objects);
  record.assigns = assigned_by(
      loop, [&](const clang::CallExpr* call) { return linker_.effects().of_call(unit_, call).writes != 0; });
  program_.program().loops.push_back(std::move(record));
}

}  // namespace stratify::frontend
