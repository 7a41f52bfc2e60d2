#include "frontend/translate/loops.h"

#include <llvm/ADT/DenseSet.h>

#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

using clang::Stmt;
using ir::BlockId;

void Loops::run(const Stmt* loop, const clang::Expr* condition, const Stmt* body, const clang::Expr* step) {
  const Jumps::Target head = jumps().mark_target();
  const Jumps::Target next{body_.add_block(), head.scope};
  const Jumps::Target exit{body_.add_block(), head.scope};
  const auto leave_unless_true = [&] {
    if (condition == nullptr) return;
    const Condition outcome = expressions().test(condition);
    const BlockId stay = body_.add_block();
    const BlockId leave = body_.add_block();
    body_.branch(outcome, stay, leave);
    body_.continue_in(leave);
    jumps().jump(exit);
    body_.continue_in(stay);
    statements().end_temporaries();
  };

  // `do { ... } while (0)` in a macro is an idiom for a statement, not a loop.
  const bool tests_last = isa<clang::DoStmt>(loop);
  const bool is_idiom =
      tests_last && loop->getBeginLoc().isMacroID() &&
      condition->isNullPointerConstant(*unit_.context, clang::Expr::NPC_NeverValueDependent) != 0;
  if (!is_idiom && model_call_ == nullptr) record(loop, head.block);
  // As in Clang, a `break` in a statement expression of the condition belongs to this loop.
  jumps().enter_loop(exit, next);
  if (!tests_last) leave_unless_true();
  statements().run(body);
  jumps().change_scope(head.scope);
  body_.fall_into(next.block);
  if (tests_last) leave_unless_true();
  statements().run(step);
  jumps().leave_loop();
  jumps().change_scope(head.scope);
  if (!is_idiom) body_.link(body_.current(), head.block);
  body_.continue_in(exit.block);
}

void Loops::record(const Stmt* loop, BlockId head) {
  ir::SourceLoop entry{unit_.position(loop->getBeginLoc()), body_.function(), head};
  llvm::DenseSet<const clang::IdentifierInfo*> hidden;
  const auto add = [&](const clang::NamedDecl* decl, ir::ObjectId object) {
    if (decl == nullptr || decl->getIdentifier() == nullptr || !hidden.insert(decl->getIdentifier()).second)
      return;
    const auto* variable = dyn_cast<clang::VarDecl>(decl);
    if (variable == nullptr || variable->getType().isVolatileQualified()) return;
    if (!variable->hasLocalStorage()) object = linker_.object({&unit_, variable});
    if (object != ir::none) {
      entry.objects.push_back(object);
    } else {
      entry.variables.push_back(locals().find(variable)->variable->expr.id());
    }
  };
  const Scopes& scopes = jumps().scopes();
  for (const Scopes::Id scope : scopes.route_to(Scopes::outermost).left)
    add(scopes[scope].decl, scopes[scope].object);
  for (const clang::VarDecl* global : linker_.globals_before(unit_, loop->getBeginLoc()))
    add(global, ir::none);
  normalize(entry.variables);
  std::ranges::sort(entry.objects);
  entry.assigns = assigned_by(
      loop, [&](const clang::CallExpr* call) { return linker_.effects().of_call(unit_, call).writes != 0; });
  program_.program().loops.push_back(std::move(entry));
}

}  // namespace stratify::frontend
