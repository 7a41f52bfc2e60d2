#pragma once

#include <clang/AST/Expr.h>

#include <optional>
#include <string>
#include <vector>

/// The shape of a contract's predicates.
namespace stratify::frontend {

/// The elements `pointer[low .. high]`. Without `high`, all that the pointer leads to.
struct ElementRange {
  const clang::Expr* pointer;
  const clang::Expr* low;
  const clang::Expr* high;
};

struct Guard {
  const clang::Expr* condition;
  bool holds;

  /// The pointer, if all that the guard says is that it is not null.
  const clang::Expr* non_null_pointer() const;
};

/// One conjunct of a predicate, which holds if its guards do.
struct Atom {
  enum class Kind {
    valid,
    valid_read,
    valid_string,
    valid_read_string,
    initialized,
    separated,
    freeable,
    assigns,
    value
  };

  Kind kind;
  const clang::Expr* expr;
  std::vector<Guard> guards;
  std::vector<ElementRange> ranges;

  bool is_validity() const { return kind <= Kind::valid_read_string; }
  bool is_string() const { return kind == Kind::valid_string || kind == Kind::valid_read_string; }
  bool is_read_only() const { return kind == Kind::valid_read || kind == Kind::valid_read_string; }
};

/// Nothing if the predicate has effects, or has a predicate on memory where it need not hold.
std::optional<std::vector<Atom>> atoms_of(const clang::Expr* predicate);

/// Whether `expr` is a term of logic in a contract.
bool is_term(const clang::Expr* expr);

/// A text that is the same for equal terms in any two contracts of one function. Casts of pointers are left
/// out.
std::string key_of(const clang::Expr* expr);

/// The pointer through which `lvalue` is reached; null if it is a part of a variable.
const clang::Expr* pointer_behind(const clang::Expr* lvalue);

/// The pointer into whose object `pointer` points, by its syntax; null if it points into a variable.
const clang::Expr* base_of(const clang::Expr* pointer);

}  // namespace stratify::frontend
