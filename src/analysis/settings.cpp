#include "analysis/settings.h"

namespace stratify::analysis {
namespace {

domains::Budget operation_budget(const Options& options) {
  domains::Budget budget =
      options.memory_limit_mib ? domains::Budget::for_memory(*options.memory_limit_mib) : domains::Budget();
  if (options.bare) return budget;
  // The strategy gains more from many small attempts than from one large polyhedron.
  budget.steps /= 4;
  budget.rows = std::min<std::uint32_t>(budget.rows, 160);
  budget.bits = 128;
  return budget;
}

}  // namespace

Settings::Settings(const Options& options, const effort::Ledger& ledger)
    : is_bare(options.bare),
      scheme(options.scheme.value_or(Scheme::restricted)),
      domain(options.domain.value_or(DomainKind::polyhedra)),
      dependencies(options.dependencies.value_or(Dependencies::data)),
      focus(options.focus.value_or(is_bare || options.outputs.invariants || options.outputs.comparison
                                       ? Focus::all
                                       : Focus::unproved)),
      delay(options.delay.value_or(is_bare ? 0 : 2)),
      narrowing(options.narrowing.value_or(2)),
      steps(ledger[effort::relation_steps]),
      interval_steps(ledger[effort::interval_steps]),
      slice_variables(ledger[effort::slice_variables]),
      slice_blocks(ledger[effort::slice_blocks]),
      contract_globals(ledger[effort::contract_globals]),
      workers(options.jobs),
      without(options.without),
      top(domains::Relations::make(domain, options.backend, options.widening, operation_budget(options))) {}

}  // namespace stratify::analysis
