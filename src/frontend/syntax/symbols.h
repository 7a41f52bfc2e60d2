#pragma once

#include <clang/AST/Decl.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

#include <memory>
#include <vector>

#include "frontend/parse/unit.h"

namespace stratify::frontend {

/// A declaration with the unit that holds it.
template <typename Decl>
struct Symbol {
  const Unit* unit = nullptr;
  const Decl* decl = nullptr;

  explicit operator bool() const { return decl != nullptr; }
};

using FunctionSymbol = Symbol<clang::FunctionDecl>;
using VariableSymbol = Symbol<clang::VarDecl>;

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
  /// The user's definition or a model's; failing both, the same declaration for every use of the name.
  VariableSymbol definition(VariableSymbol declaration);
  FunctionSymbol model(llvm::StringRef name);
  /// The model for a function that the program does not define. There is none if the declaration has another
  /// shape: a program may use a name of the library for a function of its own.
  FunctionSymbol model_for(const clang::FunctionDecl* declaration);
  /// Whether this names a weak symbol that the program does not define, and that may thus have a null
  /// address.
  bool may_be_absent(const Unit& unit, const clang::ValueDecl* declaration);

  /// Whether the program uses a function of this name.
  bool is_used(llvm::StringRef name) const { return used_functions_.contains(name); }
  /// Whether it uses any function other than by calling it.
  bool takes_function_address() const { return function_names_ > direct_calls_; }
  /// The variables that it uses, and that neither it nor a model defines.
  std::vector<VariableSymbol> undefined_variables();

 private:
  const clang::NamedDecl* find_in_models(llvm::StringRef name);
  void read_code(const Unit& unit, const clang::Stmt* code);
  void add(FunctionSymbol function);
  void add(VariableSymbol variable);

  std::vector<std::unique_ptr<Unit>> units_;
  std::unique_ptr<Unit> models_;
  std::vector<FunctionSymbol> functions_;
  llvm::StringMap<FunctionSymbol> exported_functions_;
  llvm::StringMap<VariableSymbol> exported_variables_;
  llvm::StringSet<> used_functions_;
  llvm::StringMap<VariableSymbol> used_variables_;  ///< Those with external linkage.
  std::size_t function_names_ = 0;
  std::size_t direct_calls_ = 0;
};

/// The name that the linker sees, which `__asm__("name")` may change.
llvm::StringRef link_name(const clang::NamedDecl* decl);

/// Whether other files can call this definition.
bool is_exported(const clang::FunctionDecl* definition);

}  // namespace stratify::frontend
