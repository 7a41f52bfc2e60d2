#pragma once

#include <llvm/ADT/StringSet.h>

#include "frontend/firmware/kernel_table.h"
#include "frontend/syntax/effects.h"
#include "frontend/syntax/symbols.h"
#include "stratify/options.h"

namespace stratify::frontend {

/// A function that the hardware or a kernel runs from the start of the program.
struct Context {
  FunctionSymbol function;
  ContextKind kind;
  bool runs_masked = false;  ///< The hardware turns interrupts off while it runs.
  bool may_nest = false;     ///< It may interrupt itself.
  bool is_unmaskable = false;
  /// The constants that a task is given, if they are known.
  std::vector<const clang::Expr*> arguments;
  const Unit* arguments_unit = nullptr;
};

/// Finds the handlers, tasks and threads of a program, and how it starts, from its syntax.
class Contexts {
 public:
  /// Throws `InputError` if a function that the input names is not defined.
  Contexts(Symbols& symbols, EffectFinder& effects, const Input& input);

  const std::vector<Context>& from_start() const { return from_start_; }
  /// Those too that the program starts itself.
  const std::vector<ContextResult>& listed() const { return listed_; }
  bool runs_from_start(const clang::FunctionDecl* definition) const;

  /// Null unless the program defines it.
  FunctionSymbol reset_handler() const { return reset_; }
  bool reset_calls_main() const { return reset_calls_main_; }
  /// Whether `main` may lead to it by direct calls.
  bool is_under_main(const clang::FunctionDecl* definition) const { return under_main_.contains(definition); }

  /// Whether turning interrupts off holds off every context that uses memory.
  bool can_mask() const { return can_mask_; }
  /// The same for the critical section of a kernel, which on some processors leaves urgent interrupts on.
  bool kernel_can_mask() const { return kernel_can_mask_; }
  /// Whether the variable is set once, to a new mutex, and is then only taken, given and tested.
  bool is_mutex_handle(VariableSymbol variable) const;

 private:
  using NodeTest = llvm::function_ref<bool(const clang::Stmt*)>;

  Context* add(FunctionSymbol function, ContextKind kind, std::string reason);
  void list(llvm::StringRef name, ContextKind kind, std::string reason);
  void add_named(const std::vector<std::string>& names, ContextKind kind, llvm::StringRef option);
  void add_vector_tables();
  void add_marked(FunctionSymbol function);
  void add_static_threads(const Unit& unit, const clang::VarDecl* variable);
  void add_created(FunctionSymbol caller, const clang::Stmt* node);
  void judge_masking(EffectFinder& effects);
  /// The function and all that it may call directly.
  llvm::DenseMap<const clang::FunctionDecl*, const Unit*> closure(FunctionSymbol function) const;
  bool reaches(FunctionSymbol function, NodeTest test) const;
  bool calls_main(FunctionSymbol function) const;

  Symbols& symbols_;
  const llvm::Triple& target_;
  std::vector<Context> from_start_;
  std::vector<ContextResult> listed_;
  FunctionSymbol reset_;
  bool reset_calls_main_ = false;
  llvm::DenseMap<const clang::FunctionDecl*, const Unit*> under_main_;
  bool can_mask_ = true;
  bool kernel_can_mask_ = true;
};

/// The expression for the code that a call to `creator` is handed, or null.
const clang::Expr* created_code(const Creator& creator, const clang::CallExpr* call);

}  // namespace stratify::frontend
