#pragma once

#include <llvm/ADT/DenseMap.h>

#include <cstdint>
#include <unordered_map>

#include "frontend/syntax/facts.h"
#include "frontend/syntax/symbols.h"

namespace stratify::frontend {

/// The memory that code may read and write, coarsely: each global maps to one bit, the locals of the function
/// at hand to another, and an access through a pointer to all of them.
struct Effects {
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;
  bool has_call = false;
  /// Calls something that does not return, and so may keep another call from failing.
  bool may_exit = false;

  Effects& operator|=(const Effects& other);
  /// Whether the result may depend on which is evaluated first. Without a call, that would be undefined.
  bool conflicts_with(const Effects& other) const;
};

/// Finds effects from the syntax alone, through the call graph.
class EffectFinder {
 public:
  explicit EffectFinder(Symbols& symbols);

  /// `facts` are those of the function that holds `code`.
  Effects of(const Unit& unit, const BodyFacts& facts, const clang::Stmt* code);
  /// Of the callee alone, without those of its arguments.
  Effects of_call(const Unit& unit, const clang::CallExpr* call);
  Effects of_function(FunctionSymbol function);

 private:
  struct Body {
    Effects own;
    std::vector<FunctionSymbol> callees;
  };

  FunctionSymbol defined_callee(const Unit& unit, const clang::CallExpr* call);
  /// Of a call through a pointer, or to a function that the program does not define.
  Effects of_unknown_callee(const clang::CallExpr* call);
  const Body& body_of(FunctionSymbol function);

  Symbols& symbols_;
  /// What a function with no body may do whatever its arguments are: write the variables that are not
  /// defined, and call back a function that it was handed earlier.
  Effects of_outside_code_;
  llvm::DenseMap<const clang::Stmt*, Effects> of_code_;
  std::unordered_map<const clang::FunctionDecl*, Body> bodies_;
  llvm::DenseMap<const clang::FunctionDecl*, Effects> of_functions_;
};

}  // namespace stratify::frontend
