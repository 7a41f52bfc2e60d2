#include "frontend/translate/jumps.h"

#include "frontend/library/library_calls.h"
#include "frontend/translate/calls.h"
#include "frontend/translate/expressions.h"
#include "frontend/translate/statements.h"

namespace stratify::frontend {

using ir::BlockId;
using ir::Expr;

void Jumps::run_switch(const clang::SwitchStmt* statement) {
  const Scopes::Id outer = scopes_.current();
  const Value selector = expressions().value(statement->getCond());
  statements().end_temporaries();
  const Target start{body_.current(), scopes_.current()};
  const Target exit{body_.add_block(), start.scope};
  body_.stop();
  switches_.emplace_back();
  break_targets_.push_back(exit);
  statements().run(statement->getBody());
  jump(exit);
  break_targets_.pop_back();
  const Cases cases = std::move(switches_.back());
  switches_.pop_back();

  body_.continue_in(start.block);
  scopes_.set_current(start.scope);
  dispatch(selector, cases, exit);
  body_.continue_in(exit.block);
  change_scope(outer);
}

// The default is taken once for each gap between the cases, so that every edge assumes an interval.
void Jumps::dispatch(const Value& selector, const Cases& cases, Target otherwise) {
  const BlockId start = body_.current();
  const auto jump_if_within = [&](const Interval& range, Target target) {
    if (range.is_empty()) return;
    body_.continue_in(body_.fork(start));
    if (range.is_point()) {
      body_.assume({equal(selector.expr, Expr::constant(*range.low))});
    } else {
      if (range.low) body_.assume({less_equal(Expr::constant(*range.low), selector.expr)});
      if (range.high) body_.assume({less_equal(selector.expr, Expr::constant(*range.high))});
    }
    jump(target);
  };
  const auto known = [&](const clang::Expr* expr) {
    return to_integer(expr->EvaluateKnownConstInt(context_));
  };

  std::vector<Interval> covered;
  for (const auto& [label, target] : cases) {
    const auto* numbered = dyn_cast<clang::CaseStmt>(label);
    if (numbered == nullptr) {
      otherwise = target;
      continue;
    }
    const Interval range{known(numbered->getLHS()),
                         known(numbered->caseStmtIsGNURange() ? numbered->getRHS() : numbered->getLHS())};
    jump_if_within(range, target);
    if (!range.is_empty()) covered.push_back(range);
  }
  std::ranges::sort(covered, {}, [](const Interval& range) { return *range.low; });
  std::optional<Integer> next;
  for (const Interval& range : covered) {
    jump_if_within({next, *range.low - 1}, otherwise);
    next = *range.high + 1;
  }
  jump_if_within({next, std::nullopt}, otherwise);
}

Jumps::Target Jumps::mark_target() {
  body_.fall_into(body_.add_block());
  return {body_.current(), scopes_.current()};
}

void Jumps::change_scope(Scopes::Id target) {
  const Scopes::Route route = scopes_.route_to(target);
  for (const Scopes::Id left : route.left) {
    if (const auto* variable = dyn_cast_or_null<clang::VarDecl>(scopes_[left].decl)) {
      calls().call_cleanup(variable);
      if (variable->getType()->isVariablyModifiedType()) library().end_jump_buffers(left);
    }
    if (scopes_[left].object != ir::none) body_.emit(ir::EndScope{scopes_[left].object});
  }
  for (const Scopes::Id entered : llvm::reverse(route.entered))
    if (scopes_[entered].on_entry) body_.emit(*scopes_[entered].on_entry);
  scopes_.set_current(target);
}

void Jumps::leave_all_scopes() {
  const Scopes::Id scope = scopes_.current();
  change_scope(Scopes::outermost);
  scopes_.set_current(scope);
}

void Jumps::enter_loop(Target exit, Target next) {
  break_targets_.push_back(exit);
  continue_targets_.push_back(next);
}

void Jumps::leave_loop() {
  break_targets_.pop_back();
  continue_targets_.pop_back();
}

void Jumps::jump(Target target) {
  const Scopes::Id scope = scopes_.current();
  change_scope(target.scope);
  body_.link(body_.current(), target.block);
  body_.stop();
  scopes_.set_current(scope);
}

void Jumps::branch_to_label(const clang::LabelDecl* label) {
  gotos_.emplace_back(Target{body_.fork(body_.current()), scopes_.current()}, label);
}

void Jumps::resolve_gotos() {
  for (const auto& [source, label] : gotos_) {
    // A label in an operand that is never evaluated has not been translated.
    if (!labels_.contains(label)) continue;
    body_.continue_in(source.block);
    scopes_.set_current(source.scope);
    jump(labels_[label]);
  }
}

}  // namespace stratify::frontend
