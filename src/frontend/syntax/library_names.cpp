#include "frontend/syntax/library_names.h"

#include <llvm/ADT/StringExtras.h>

#include "frontend/library/catalogue.h"

namespace stratify::frontend {

bool is_declared_as_library(const clang::FunctionDecl* declaration) {
  const auto has_reserved_name = [](const clang::ParmVarDecl* parameter) {
    return parameter->getName().starts_with("__");
  };
  return declaration->getBuiltinID() != 0 || is_from_system(declaration) ||
         llvm::any_of(declaration->redecls(),
                      [&](const clang::FunctionDecl* other) {
                        return llvm::any_of(other->parameters(), has_reserved_name);
                      }) ||
         declaration->isImplicit();
}

// The names of ISO C that Clang does not know as builtins, but for everyday words such as `time` and
// `remove`.
bool is_reserved_for_library(llvm::StringRef name) {
  constexpr llvm::StringLiteral names =
      "at_quick_exit atexit atof atoi atol atoll bsearch clearerr difftime div fclose feof ferror fflush "
      "fgetc fgets fopen fputc fputs "
      "freopen fseek ftell getc getchar getenv gets gmtime ldiv lldiv localtime mktime perror putc putchar "
      "puts qsort quick_exit rand "
      "setbuf setvbuf signal srand tmpfile ungetc";
  return llvm::any_of(std::array{"_", "cnd_", "mtx_", "pthread_", "str", "thrd_", "wcs"},
                      [&](const char* prefix) { return name.starts_with(prefix); }) ||
         llvm::is_contained(llvm::split(names, ' '), name);
}

bool takes_same_kinds(const clang::FunctionDecl* declaration, const clang::FunctionDecl* model) {
  return llvm::all_of(llvm::zip(declaration->parameters(), model->parameters()), [](const auto& pair) {
    const clang::QualType given = std::get<0>(pair)->getType();
    const clang::QualType wanted = std::get<1>(pair)->getType();
    if (!given->isPointerType() || !wanted->isPointerType())
      return given->isPointerType() == wanted->isPointerType();
    return !wanted->getPointeeType()->isCharType() || !given->getPointeeType()->isRecordType();
  });
}

}  // namespace stratify::frontend
