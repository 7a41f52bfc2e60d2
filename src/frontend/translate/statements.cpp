#include <clang/AST/Attr.h>
#include <fmt/format.h>
#include <llvm/ADT/StringSet.h>

#include "frontend/translate/translator.h"

namespace stratify::frontend {

using clang::Stmt;
using ir::BlockId;

void Translator::run(const Stmt* statement) {
  if (statement == nullptr || isa<clang::NullStmt>(statement)) return;
  const std::size_t outer = materialized_.size();
  run_by_kind(statement);
  for (; materialized_.size() > outer; materialized_.pop_back())
    body_.emit(ir::EndScope{materialized_.back()});
}

void Translator::run_by_kind(const Stmt* statement) {
  if (const auto* expr = dyn_cast<clang::Expr>(statement)) {
    discard(expr);
  } else if (const auto* block = dyn_cast<clang::CompoundStmt>(statement)) {
    run_block(block, false);
  } else if (const auto* declarations = dyn_cast<clang::DeclStmt>(statement)) {
    for (const clang::Decl* decl : declarations->decls()) declare(decl);
  } else if (const auto* result = dyn_cast<clang::ReturnStmt>(statement)) {
    return_from(result);
  } else if (const auto* choice = dyn_cast<clang::IfStmt>(statement)) {
    run_if(choice);
  } else if (const auto* counted = dyn_cast<clang::ForStmt>(statement)) {
    const Scopes::Id outer = scopes_.current();
    run(counted->getInit());
    run_loop(counted, counted->getCond(), counted->getBody(), counted->getInc());
    change_scope(outer);
  } else if (const auto* guarded = dyn_cast<clang::WhileStmt>(statement)) {
    run_loop(guarded, guarded->getCond(), guarded->getBody(), nullptr);
  } else if (const auto* repeated = dyn_cast<clang::DoStmt>(statement)) {
    run_loop(repeated, repeated->getCond(), repeated->getBody(), nullptr);
  } else if (const auto* selection = dyn_cast<clang::SwitchStmt>(statement)) {
    run_switch(selection);
  } else if (const auto* alternative = dyn_cast<clang::SwitchCase>(statement)) {
    switches_.back().emplace_back(alternative, mark_target());
    run(alternative->getSubStmt());
  } else if (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
    labels_[label->getDecl()] = mark_target();
    run(label->getSubStmt());
  } else if (isa<clang::BreakStmt>(statement)) {
    jump(break_targets_.back());
  } else if (isa<clang::ContinueStmt>(statement)) {
    jump(continue_targets_.back());
  } else if (const auto* direct = dyn_cast<clang::GotoStmt>(statement)) {
    branch_to_label(direct->getLabel());
    body_.stop();
  } else if (const auto* computed = dyn_cast<clang::IndirectGotoStmt>(statement)) {
    discard(computed->getTarget());
    for (const clang::LabelDecl* target : facts_.labels_as_values) branch_to_label(target);
    body_.stop();
  } else if (const auto* assembly = dyn_cast<clang::AsmStmt>(statement)) {
    run_assembly(assembly);
  } else if (const auto* attributed = dyn_cast<clang::AttributedStmt>(statement)) {
    run(attributed->getSubStmt());
  } else {
    program_.assume(fmt::format(
        "{}: a statement of kind {} is not modelled: it runs its parts in order, and may write any object",
        to_string(unit_.position(statement->getBeginLoc())), statement->getStmtClassName()));
    for (const Stmt* child : statement->children()) run(child);
    body_.emit(ir::Clobber{.all_memory = true});
  }
}

Value Translator::run_block(const clang::CompoundStmt* block, bool yields_value) {
  const Scopes::Id outer = scopes_.current();
  Value result;
  for (const Stmt* statement : block->body()) {
    if (!yields_value || statement != block->getStmtExprResult()) {
      run(statement);
      continue;
    }
    while (const auto* label = dyn_cast<clang::LabelStmt>(statement)) {
      labels_[label->getDecl()] = mark_target();
      statement = label->getSubStmt();
    }
    const clang::Expr* expr = clang::cast<clang::ValueStmt>(statement)->getExprStmt();
    result = body_.hold(value(expr));
    if (result.expr.op() == ir::Op::object_address) {
      // Only a pointer that is in a variable when its object ends is known to dangle.
      const ir::Expr pointer = body_.temporary(ir::Type::pointer());
      body_.assign(pointer, result.expr);
      result = pointer;
    }
    if (is_aggregate(context_, expr->getType())) {
      const Place copy{.type = expr->getType(), .address = body_.scratch_object(bytes_of(expr->getType()))};
      result = write(copy, result);
    }
  }
  change_scope(outer);
  return result;
}

void Translator::run_if(const clang::IfStmt* statement) {
  const Scopes::Id outer = scopes_.current();
  const Condition condition = test(statement->getCond());
  const Scopes::Id inner = scopes_.current();
  const BlockId if_true = body_.add_block();
  const BlockId if_false = body_.add_block();
  const BlockId end = body_.add_block();
  body_.branch(condition, if_true, if_false);
  for (const bool outcome : {true, false}) {
    body_.continue_in(outcome ? if_true : if_false);
    mark_failure_avoided(outcome ? statement->getElse() : statement->getThen());
    run(outcome ? statement->getThen() : statement->getElse());
    change_scope(inner);
    body_.fall_into(end);
  }
  change_scope(outer);
}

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
  if (!tests_last) leave_unless_true();
  break_targets_.push_back(exit);
  continue_targets_.push_back(next);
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

void Translator::run_assembly(const clang::AsmStmt* statement) {
  program_.assume(
      fmt::format("{}: inline assembly has only the effects that its operands and clobbers declare",
                  to_string(unit_.position(statement->getAsmLoc()))));
  ir::Clobber clobber;
  for (const clang::Expr* input : statement->inputs()) {
    const Value operand = input->isGLValue() ? read(place(input)) : value(input);
    if (input->getType()->isPointerType()) clobber.pointers.push_back(body_.hold(operand).expr);
  }
  std::vector<Place> outputs;
  for (unsigned i = 0; i < statement->getNumOutputs(); ++i) {
    outputs.push_back(place(statement->getOutputExpr(i)));
    if (!statement->isOutputPlusConstraint(i)) continue;
    const Value operand = read(outputs.back());
    if (outputs.back().type->isPointerType()) clobber.pointers.push_back(operand.expr);
  }
  clobber.all_memory = statement->isSimple();
  for (unsigned i = 0; i < statement->getNumClobbers(); ++i)
    clobber.all_memory = clobber.all_memory || statement->getClobber(i) == "memory";
  if (clobber.all_memory || !clobber.pointers.empty()) body_.emit(std::move(clobber));
  for (Place& output : outputs) output.address = body_.hold(output.address).expr;
  for (const Place& output : outputs) write(output, arbitrary(output.type));

  const auto* gnu = dyn_cast<clang::GCCAsmStmt>(statement);
  if (gnu == nullptr || !gnu->isAsmGoto()) return;
  for (const clang::AddrLabelExpr* label : gnu->labels()) branch_to_label(label->getLabel());
  body_.fall_into(body_.add_block());
}

}  // namespace stratify::frontend
