#include "frontend/translate/statements.h"

#include "frontend/translate/accesses.h"
#include "frontend/translate/activation.h"
#include "frontend/translate/assembly.h"
#include "frontend/translate/assertions.h"
#include "frontend/translate/checks.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/jumps.h"
#include "frontend/translate/locals.h"
#include "frontend/translate/loops.h"

namespace stratify::frontend {

using clang::Stmt;
using ir::BlockId;

void Statements::run(const Stmt* statement) {
  if (statement == nullptr || isa<clang::NullStmt>(statement)) return;
  const std::size_t outer = std::exchange(first_temporary_, materialized_.size());
  run_by_kind(statement);
  end_temporaries();
  materialized_.resize(std::exchange(first_temporary_, outer));
}

void Statements::end_temporaries() {
  for (const ir::ObjectId object : llvm::drop_begin(materialized_, first_temporary_))
    body_.emit(ir::EndScope{object});
}

void Statements::run_by_kind(const Stmt* statement) {
  if (const auto* expr = dyn_cast<clang::Expr>(statement)) {
    expressions().discard(expr);
  } else if (const auto* block = dyn_cast<clang::CompoundStmt>(statement)) {
    run_block(block, false);
  } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(statement)) {
    for (const clang::Decl* decl : declarations->decls()) {
      locals().declare(decl);
      end_temporaries();
    }
  } else if (const auto* result = dyn_cast<clang::ReturnStmt>(statement)) {
    activation().return_from(result);
  } else if (const auto* choice = dyn_cast<clang::IfStmt>(statement)) {
    run_if(choice);
  } else if (const auto* counted = dyn_cast<clang::ForStmt>(statement)) {
    const Scopes::Id outer = jumps().scopes().current();
    run(counted->getInit());
    loops().run(counted, counted->getCond(), counted->getBody(), counted->getInc());
    jumps().change_scope(outer);
  } else if (const auto* guarded = dyn_cast<clang::WhileStmt>(statement)) {
    loops().run(guarded, guarded->getCond(), guarded->getBody(), nullptr);
  } else if (const auto* repeated = dyn_cast<clang::DoStmt>(statement)) {
    loops().run(repeated, repeated->getCond(), repeated->getBody(), nullptr);
  } else if (const auto* selection = dyn_cast<clang::SwitchStmt>(statement)) {
    jumps().run_switch(selection);
  } else if (const auto* alternative = dyn_cast<clang::SwitchCase>(statement)) {
    jumps().mark_case(alternative);
    run(alternative->getSubStmt());
  } else if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
    jumps().mark_label(label->getDecl());
    run(label->getSubStmt());
  } else if (isa<clang::BreakStmt>(statement)) {
    jumps().break_out();
  } else if (isa<clang::ContinueStmt>(statement)) {
    jumps().continue_loop();
  } else if (const auto* direct = dyn_cast<clang::GotoStmt>(statement)) {
    jumps().branch_to_label(direct->getLabel());
    body_.stop();
  } else if (const auto* computed = dyn_cast<clang::IndirectGotoStmt>(statement)) {
    const clang::Expr* target = computed->getTarget();
    body_.emit(checks().pointer_check(expressions().value(target).expr, target, text(target)));
    for (const clang::LabelDecl* taken : facts_.labels_as_values) jumps().branch_to_label(taken);
    body_.stop();
  } else if (const auto* instructions = dyn_cast<clang::AsmStmt>(statement)) {
    assembly().run(instructions);
  } else if (const auto* attributed = dyn_cast<clang::AttributedStmt>(statement)) {
    run(attributed->getSubStmt());
  } else {
    // It is not supported, and has its alarm.
    for (const Stmt* child : statement->children()) run(child);
    body_.emit(ir::Clobber{.all_memory = true});
  }
}

Value Statements::run_block(const clang::CompoundStmt* block, bool yields_value) {
  const Scopes::Id outer = jumps().scopes().current();
  Value result;
  const Stmt* last = nullptr;
  for (const Stmt* statement : block->body())
    if (!isa<clang::NullStmt>(statement)) last = statement;
  for (const Stmt* statement : block->body()) {
    if (!yields_value || statement != last) {
      run(statement);
      continue;
    }
    while (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
      jumps().mark_label(label->getDecl());
      statement = label->getSubStmt();
    }
    const clang::Expr* expr = clang::cast<clang::ValueStmt>(statement)->getExprStmt();
    result = body_.hold(expressions().value(expr));
    if (result.expr.op() == ir::Op::object_address) {
      // Only a pointer that is in a variable when its object ends is known to dangle.
      const ir::Expr pointer = body_.temporary(ir::Type::pointer());
      body_.assign(pointer, result.expr);
      result = pointer;
    }
    if (is_aggregate(context_, expr->getType())) {
      const Place copy{.type = expr->getType(), .address = body_.scratch_object(bytes_of(expr->getType()))};
      result = accesses().write(copy, result);
    }
  }
  jumps().change_scope(outer);
  return result;
}

void Statements::run_if(const clang::IfStmt* statement) {
  const Scopes::Id outer = jumps().scopes().current();
  const Condition condition = expressions().test(statement->getCond());
  const Scopes::Id inner = jumps().scopes().current();
  const BlockId if_true = body_.add_block();
  const BlockId if_false = body_.add_block();
  const BlockId end = body_.add_block();
  body_.branch(condition, if_true, if_false);
  for (const bool outcome : {true, false}) {
    body_.continue_in(outcome ? if_true : if_false);
    end_temporaries();
    assertions().mark_failure_avoided(outcome ? statement->getElse() : statement->getThen());
    run(outcome ? statement->getThen() : statement->getElse());
    jumps().change_scope(inner);
    body_.fall_into(end);
  }
  jumps().change_scope(outer);
}

}  // namespace stratify::frontend
