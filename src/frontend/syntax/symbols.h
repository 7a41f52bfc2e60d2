#pragma once

#include <clang/AST/Decl.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

#include <memory>
#include <vector>

#include "frontend/library/catalogue.h"

namespace stratify::frontend {

/// Finds the definition that a name stands for, as a linker does, with the library models as the last resort.
class Symbols {
 public:
  /// Throws `InputError` if a name has two definitions, or if some code is nested past the limits.
  explicit Symbols(std::vector<std::unique_ptr<Unit>> units);

  const std::vector<std::unique_ptr<Unit>>& units() const { return units_; }
  /// Every function with a body, in the order of the source.
  const std::vector<FunctionSymbol>& functions() const { return functions_; }

  /// The user's definition, if there is one.
  FunctionSymbol definition(FunctionSymbol declaration);
  /// The user's definition with external linkage, if there is one.
  FunctionSymbol function_named(llvm::StringRef name);
  /// Each definition that a direct call may reach: the compiler chooses between an inline definition and the
  /// external one, the linker among weak ones, and the processor among versions.
  std::vector<FunctionSymbol> definitions(FunctionSymbol declaration);
  /// The user's definition or a model's; failing both, the same declaration for every use of the name.
  VariableSymbol definition(VariableSymbol declaration);
  FunctionSymbol exit_handler_runner() { return models_.exit_handler_runner(); }
  /// The model for a function that the program does not define, if it is the library's.
  FunctionSymbol model_for(const clang::FunctionDecl* declaration);
  /// Whether a function that has a model may as well be the program's own, defined in a file that is not
  /// given.
  bool may_be_namesake(const clang::FunctionDecl* declaration);
  bool is_defined_as_variable(const clang::FunctionDecl* declaration) const;
  /// Whether it may be one of the symbols that a linker script defines.
  bool may_be_linkers(VariableSymbol declaration);
  /// Whether this names a weak symbol that the program does not define, and that may thus have a null
  /// address.
  bool may_be_absent(const Unit& unit, const clang::ValueDecl* declaration);

  /// Whether the program uses a function of this name.
  bool is_used(llvm::StringRef name) const { return used_functions_.contains(name); }
  /// Whether it uses any function other than by calling it.
  bool takes_function_address() const { return !addressed_functions_.empty(); }
  bool is_address_taken(const clang::FunctionDecl* function) const {
    return addressed_functions_.contains(link_name(function));
  }
  /// The variables that it uses, and that neither it nor a model defines.
  std::vector<VariableSymbol> undefined_variables();

 private:
  void read_code(const Unit& unit, const clang::Stmt* code);
  void add(FunctionSymbol function);
  void add(VariableSymbol variable);

  std::vector<std::unique_ptr<Unit>> units_;
  ModelCatalogue models_;
  std::vector<FunctionSymbol> functions_;
  llvm::StringMap<FunctionSymbol> exported_functions_;
  llvm::StringMap<VariableSymbol> exported_variables_;
  llvm::StringSet<> used_functions_;
  llvm::StringMap<VariableSymbol> used_variables_;  ///< Those with external linkage.
  llvm::StringSet<> addressed_functions_;
  llvm::StringMap<std::vector<FunctionSymbol>> weak_functions_;
};

/// Whether other files can call this definition.
bool is_exported(const clang::FunctionDecl* definition);

}  // namespace stratify::frontend
