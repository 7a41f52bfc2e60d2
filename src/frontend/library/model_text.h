#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/ADT/StringSet.h>

#include <string>
#include <vector>

namespace stratify::frontend {

/// The C files of `models`, cut into their definitions, so that a run parses only those that it needs.
class ModelText {
 public:
  ModelText();

  /// Whether the files define a function or variable of this name that a program can link to.
  bool exports(llvm::StringRef name) const;
  /// The primitives; the definitions of `names`, with all that they and `code` need; and `code`. The macro
  /// `USES_name` is set where `is_used` holds of the name.
  std::string assemble(llvm::ArrayRef<llvm::StringRef> names, llvm::StringRef code,
                       llvm::function_ref<bool(llvm::StringRef)> is_used) const;

 private:
  struct Definition {
    llvm::StringRef text;
    bool is_function = false;
    bool is_exported = false;
  };
  struct Assembly;

  void add(llvm::StringRef text);

  llvm::StringMap<Definition> definitions_;
};

}  // namespace stratify::frontend
