#pragma once

#include <memory>
#include <span>
#include <vector>

#include "refute/run/inputs.h"

namespace z3 {
class context;
}

namespace stratify::refute {

/// Z3, on integers or on bit-vectors that are wide enough for them. It starts when it is first asked.
class Smt {
 public:
  Smt();
  ~Smt();
  Smt(const Smt&) = delete;
  Smt& operator=(const Smt&) = delete;

  /// Sets the `free` inputs among `values` so that the conditions hold; false if it finds no way. Floating
  /// subterms keep the values that they have. Adds what it does to `work`.
  bool solve(std::span<const ir::Expr> conditions, std::span<const VarId> free,
             std::span<const Domain> domains, std::vector<Value>& values, std::uint64_t& work);

 private:
  template <typename Encoder>
  bool solve_with(std::span<const ir::Expr> conditions, std::span<const VarId> free,
                  std::span<const Domain> domains, std::vector<Value>& values, std::uint64_t& work);

  std::unique_ptr<z3::context> context_;
  std::uint64_t spent_ = 0;  ///< In Z3's own units, which it counts over all queries.
};

}  // namespace stratify::refute
