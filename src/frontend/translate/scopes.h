#pragma once

#include <optional>
#include <vector>

#include "ir/source_program.h"

namespace clang {
class NamedDecl;
}

namespace stratify::frontend {

/// The tree of a function's declarations, where each is the child of the last one in scope before it. A jump
/// leaves the scopes up to a common ancestor, and enters those down from there.
class Scopes {
 public:
  using Id = std::size_t;
  static constexpr Id outermost = 0;

  struct Scope {
    const clang::NamedDecl* decl = nullptr;  ///< Null for a compound literal.
    std::optional<ir::Statement> on_entry;   ///< For a jump that skips the declaration.
    ir::ObjectId object = ir::none;          ///< Ends with the scope.
    Id parent = outermost;
  };

  struct Route {
    std::vector<Id> left;     ///< Innermost first.
    std::vector<Id> entered;  ///< Innermost first.
  };

  Id current() const { return current_; }
  void set_current(Id scope) { current_ = scope; }
  const Scope& operator[](Id scope) const { return scopes_[scope]; }

  void open(Scope scope) {
    scope.parent = current_;
    current_ = scopes_.size();
    scopes_.push_back(std::move(scope));
  }

  Route route_to(Id target) const {
    Route route;
    // A parent's id is less than its child's.
    for (Id source = current_; source != target;) {
      Id& deeper = source > target ? source : target;
      (source > target ? route.left : route.entered).push_back(deeper);
      deeper = scopes_[deeper].parent;
    }
    return route;
  }

 private:
  std::vector<Scope> scopes_ = std::vector<Scope>(1);
  Id current_ = outermost;
};

}  // namespace stratify::frontend
