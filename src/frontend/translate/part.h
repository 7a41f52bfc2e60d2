#pragma once

#include <clang/AST/Expr.h>
#include <clang/AST/Stmt.h>

#include <optional>

#include "frontend/emit/body_builder.h"
#include "frontend/syntax/types.h"
#include "frontend/translate/linker.h"

namespace stratify::frontend {

class Accesses;
class Activation;
class Annotations;
class Arithmetic;
class ArrayLengths;
class Assembly;
class Assertions;
class Atomics;
class Builtins;
class Calls;
class Checks;
class EvaluationOrder;
class Expressions;
class Formats;
class Jumps;
class LibraryCalls;
class Locals;
class Loops;
class Places;
class Primitives;
class Promises;
class InterruptMask;
class Kernels;
class LinkerSections;
class Statements;
class Variadic;
struct ModelCall;
struct Translator;

/// An evaluated argument of a call.
struct Actual {
  Value value;
  const clang::Expr* source = nullptr;
  std::string text;  ///< As the user wrote it. Filled only for a model.
};

/// What each part of a `Translator` is given: the function at hand, and the other parts. C's grammar is
/// recursive, so the parts call each other; a file includes the header of each part that it calls.
class Part {
 public:
  explicit Part(Translator& whole);

 protected:
  Accesses& accesses() const;
  Activation& activation() const;
  Annotations& annotations() const;
  Arithmetic& arithmetic() const;
  ArrayLengths& lengths() const;
  Assembly& assembly() const;
  Assertions& assertions() const;
  Atomics& atomics() const;
  Builtins& builtins() const;
  Calls& calls() const;
  Checks& checks() const;
  EvaluationOrder& order() const;
  Expressions& expressions() const;
  Formats& formats() const;
  Jumps& jumps() const;
  LibraryCalls& library() const;
  Locals& locals() const;
  Loops& loops() const;
  Places& places() const;
  Primitives& primitives() const;
  Promises& promises() const;
  InterruptMask& interrupts() const;
  Kernels& kernels() const;
  LinkerSections& sections() const;
  Statements& statements() const;
  Variadic& variadic() const;

  /// Where the checks of `expr` are placed, and what they call it.
  Site site(const clang::Expr* expr) const;
  std::string text(const clang::Expr* expr) const;

  ir::Type type_of(clang::QualType type) const { return *scalar_type(context_, type); }
  std::uint64_t bytes_of(clang::QualType type) const { return constant_size(context_, type).value_or(0); }
  ir::Expr largest(clang::QualType type) const { return ir::Expr::constant(*type_of(type).range().high); }
  /// In models and annotations, integer arithmetic is mathematical.
  bool is_exact() const;

  Linker& linker_;
  ProgramBuilder& program_;
  BodyBuilder& body_;
  const Unit& unit_;
  const clang::ASTContext& context_;
  const clang::FunctionDecl* function_;
  const BodyFacts& facts_;
  const ModelCall* model_call_;  ///< Null unless the function is a model.

 private:
  Translator& whole_;
};

}  // namespace stratify::frontend
