#include "effort/ledger.h"

namespace stratify::effort {

bool Ledger::exceeds(const Budget& budget, std::uint64_t amount, ir::FunctionId function) {
  if (amount <= (*this)[budget]) return false;
  run_out(budget, function);
  return true;
}

void Ledger::run_out(const Budget& budget, ir::FunctionId function) {
  shortages_.insert({budget.name, function, budget.steady_to});
}

}  // namespace stratify::effort
