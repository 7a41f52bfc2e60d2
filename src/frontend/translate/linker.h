#pragma once

#include <deque>
#include <functional>
#include <map>

#include "frontend/contracts/contract.h"
#include "frontend/emit/body_builder.h"
#include "frontend/firmware/contexts.h"
#include "frontend/library/format_sources.h"
#include "frontend/load.h"
#include "frontend/syntax/effects.h"
#include "frontend/syntax/punning.h"
#include "frontend/syntax/symbols.h"
#include "frontend/translate/signatures.h"

namespace stratify::frontend {

/// Makes one program of the units. Functions and static objects get their ids when they are first asked for,
/// and their bodies and contents later.
class Linker {
 public:
  Linker(std::vector<std::unique_ptr<Unit>> units, const Input& input, const LoadOptions& options)
      : input_(input),
        symbols_(std::move(units)),
        effects_(symbols_),
        format_sources_(symbols_),
        punning_(symbols_),
        contexts_(symbols_, effects_, input),
        contracts_(symbols_, options.unsatisfiable),
        describes_entries_(options.describes_entries),
        checks_races_(options.checks_races) {}

  /// Throws `InputError` if an entry point is not defined.
  Loaded link() &&;

  ProgramBuilder& builder() { return builder_; }
  Symbols& symbols() { return symbols_; }
  Contracts& contracts() { return contracts_; }
  EffectFinder& effects() { return effects_; }
  const FormatSources& format_sources() const { return format_sources_; }
  const Punning& punning() const { return punning_; }
  const Contexts& contexts() const { return contexts_; }
  bool checks_races() const { return checks_races_; }
  Signatures& signatures() { return signatures_; }

  /// A model that becomes a function, as its address is taken, has its checks at `use`.
  ir::FunctionId function(FunctionSymbol declaration, const Site& use);
  /// Just this definition, whatever its name stands for.
  ir::FunctionId defined_function(FunctionSymbol definition);
  /// A function of the program's own that has no body, and has the name of a model.
  ir::FunctionId namesake(const clang::FunctionDecl* declaration, const Site& use);
  /// For each function that may end without a value: a byte that it sets to whether it did.
  const std::vector<std::pair<FunctionSymbol, ir::ObjectId>>& missing_value_flags() const {
    return missing_value_flags_;
  }
  /// A byte that is zero if the weak symbol is absent.
  ir::ObjectId presence_flag(const clang::NamedDecl* weak);
  bool has_copy_per_thread(const clang::VarDecl* variable) const;
  /// Two objects stand for all copies of a thread-local variable, so that their addresses may differ.
  ir::ObjectId other_threads_copy(VariableSymbol declaration);
  /// Whether a volatile local whose address is not taken holds what was stored in it.
  bool trusts_volatile_locals() const { return builder_.program().volatile_reads == VolatileReads::stored; }
  /// A variable with static storage.
  ir::ObjectId object(VariableSymbol declaration);
  /// A string literal, or a compound literal with static storage.
  ir::ObjectId literal(const Unit& unit, const clang::Expr* expr);
  /// What the address of a label points to.
  ir::ObjectId label(const clang::LabelDecl* decl);

  /// The user's file-scope variables of the unit that are declared before `location`.
  std::vector<const clang::VarDecl*> globals_before(const Unit& unit, clang::SourceLocation location);
  bool is_entry(const clang::FunctionDecl* definition) const;
  /// Whether this is the `argv` of `main`, and the program only reads `argv[i]` there.
  bool is_plain_argv(const clang::VarDecl* parameter) const {
    return parameter != nullptr && parameter == plain_argv_;
  }
  /// What the critical sections of a kernel share as a mutex, or its sections without a switch of tasks.
  ir::ObjectId kernel_lock(bool is_critical);
  void call_from_outside(BodyBuilder& body, FunctionSymbol function);
  /// Whether the program has exit handlers or destructors.
  bool has_exit_function() const { return exit_function_ != ir::none; }
  /// Runs them, if it has.
  void call_exit_function(BodyBuilder& body, const Position& position) const;
  /// Runs `work` once what is being translated is finished.
  void defer(std::function<void()> work) { pending_.push_back(std::move(work)); }

 private:
  void choose_entries(const std::vector<std::string>& names);
  void add_users_definitions();
  void describe_target();
  void list_unreached();
  void list_files();
  void initialize_later(ir::ObjectId object, const Unit& unit, clang::QualType type,
                        const clang::Expr* value);

  const Input& input_;
  Symbols symbols_;
  EffectFinder effects_;
  FormatSources format_sources_;
  Punning punning_;
  Contexts contexts_;
  Contracts contracts_;
  bool describes_entries_;
  bool checks_races_;
  Signatures signatures_;
  ProgramBuilder builder_;
  std::deque<std::function<void()>> pending_;

  llvm::DenseMap<const clang::FunctionDecl*, ir::FunctionId> defined_functions_;
  llvm::StringMap<ir::FunctionId> outside_functions_;
  llvm::DenseMap<const void*, ir::ObjectId> objects_;
  std::map<const Unit*, std::vector<const clang::VarDecl*>> globals_;
  llvm::StringMap<ir::FunctionId> namesakes_;
  llvm::StringMap<ir::ObjectId> presence_flags_;
  llvm::DenseMap<ir::ObjectId, ir::ObjectId> other_copies_;
  std::vector<std::pair<FunctionSymbol, ir::ObjectId>> missing_value_flags_;
  std::vector<ir::FunctionId> users_functions_;
  /// The functions that the code of each one names. Under `none` are those that start-up code and
  /// initialisers name.
  std::map<ir::FunctionId, std::set<ir::FunctionId>> named_by_;
  ir::FunctionId translating_ = ir::none;
  std::map<bool, ir::ObjectId> kernel_locks_;
  std::vector<FunctionSymbol> entries_;
  const clang::VarDecl* plain_argv_ = nullptr;
  ir::FunctionId exit_function_ = ir::none;
};

}  // namespace stratify::frontend
