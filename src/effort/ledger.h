#pragma once

#include <set>
#include <string>

#include "effort/budgets.h"
#include "ir/graph.h"

namespace stratify::effort {

/// The budgets at one level of effort, and the record of those that ran out.
class Ledger {
 public:
  struct Shortage {
    std::string budget;
    ir::FunctionId function;  ///< Whose checks may suffer; `none` for any.
    unsigned steady_to = 1;   ///< The last level at which the budget is no larger than at first.

    friend auto operator<=>(const Shortage&, const Shortage&) = default;
  };

  explicit Ledger(unsigned level) : level_(level) {}

  std::uint64_t operator[](const Budget& budget) const { return budget.at(level_); }
  /// Whether the amount is beyond the budget, which is then recorded.
  bool exceeds(const Budget& budget, std::uint64_t amount, ir::FunctionId function = ir::none);
  void run_out(const Budget& budget, ir::FunctionId function = ir::none);
  const std::set<Shortage>& shortages() const { return shortages_; }

 private:
  unsigned level_;
  std::set<Shortage> shortages_;
};

}  // namespace stratify::effort
