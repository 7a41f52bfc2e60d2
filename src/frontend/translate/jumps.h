#pragma once

#include "frontend/translate/part.h"
#include "frontend/translate/scopes.h"

namespace stratify::frontend {

/// Keeps the scopes and the targets of jumps, and ends or starts the locals that a jump passes.
class Jumps : Part {
 public:
  using Part::Part;

  /// Where a jump lands.
  struct Target {
    ir::BlockId block = ir::none;
    Scopes::Id scope = Scopes::outermost;
  };

  const Scopes& scopes() const { return scopes_; }
  void open_scope(Scopes::Scope scope) { scopes_.open(std::move(scope)); }
  /// Ends what is left on the way to `target`, and starts what is entered.
  void change_scope(Scopes::Id target);
  /// For a `return`. The code after it is still in the same scope.
  void leave_all_scopes();

  /// Starts a block here, for jumps to land in.
  Target mark_target();
  void mark_label(const clang::LabelDecl* label) { labels_[label] = mark_target(); }
  void mark_case(const clang::SwitchCase* label) { switches_.back().emplace_back(label, mark_target()); }
  void enter_loop(Target exit, Target next);
  void leave_loop();
  bool is_in_loop() const { return !continue_targets_.empty(); }

  void jump(Target target);
  void break_out() { jump(break_targets_.back()); }
  void continue_loop() { jump(continue_targets_.back()); }
  void branch_to_label(const clang::LabelDecl* label);
  void run_switch(const clang::SwitchStmt* statement);
  /// Links each branch to its label, once the whole body is translated.
  void resolve_gotos();

 private:
  using Cases = std::vector<std::pair<const clang::SwitchCase*, Target>>;

  /// Jumps from the start of a `switch` to each of its cases.
  void dispatch(const Value& selector, const Cases& cases, Target otherwise);

  Scopes scopes_;
  std::vector<Target> break_targets_;
  std::vector<Target> continue_targets_;
  std::vector<Cases> switches_;
  llvm::DenseMap<const clang::LabelDecl*, Target> labels_;
  std::vector<std::pair<Target, const clang::LabelDecl*>> gotos_;
};

}  // namespace stratify::frontend
