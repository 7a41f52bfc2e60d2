#pragma once

#include <map>
#include <memory>

#include "frontend/library/model_text.h"
#include "frontend/library/table.h"
#include "frontend/syntax/symbol.h"

namespace stratify::frontend {

/// Whether a system header declares the function.
bool is_from_system(const clang::FunctionDecl* function);

/// Finds the models of the C library. Those of the names that the program uses are parsed when the first is
/// needed.
class ModelCatalogue {
 public:
  /// The models are compiled for the same target as `user`.
  explicit ModelCatalogue(const Unit& user) : user_(user) {}

  /// Tells of a function or variable that the program uses. All such calls come before any other.
  void note_use(const clang::NamedDecl* declaration);

  /// The model for a function that the program does not define. There is none if the declaration has another
  /// shape: a program may use a name of the library for a function of its own.
  FunctionSymbol function_for(const clang::FunctionDecl* declaration);
  VariableSymbol variable(llvm::StringRef name);
  /// What runs the handlers of `atexit`, if the program may have any.
  FunctionSymbol exit_handler_runner();

 private:
  /// The name under which the C files or the tables list the function; empty if they do not.
  llvm::StringRef listed_name(const clang::FunctionDecl* declaration) const;
  const clang::NamedDecl* find(llvm::StringRef name);
  bool exit_handlers_may_exist() const;
  void parse();

  const Unit& user_;
  const ModelText text_;
  const ModelTable table_;
  llvm::StringSet<> used_;
  std::vector<llvm::StringRef> wanted_;  ///< From the C files.
  /// The name of each function's model, or an empty one.
  llvm::DenseMap<const clang::FunctionDecl*, std::string> names_;
  /// The name that each text from the tables is given.
  std::map<std::string, std::string> written_;
  std::unique_ptr<Unit> models_;
};

}  // namespace stratify::frontend
