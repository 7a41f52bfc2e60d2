#include "analysis/settings.h"

namespace stratify::analysis {

Settings::Settings(const Options& options)
    : is_bare(options.bare),
      scheme(options.scheme.value_or(Scheme::restricted)),
      domain(options.domain.value_or(DomainKind::polyhedra)),
      dependencies(options.dependencies.value_or(Dependencies::data)),
      focus(options.focus.value_or(is_bare || options.outputs.invariants || options.outputs.comparison
                                       ? Focus::all
                                       : Focus::unproved)),
      delay(options.delay.value_or(is_bare ? 0 : 2)),
      narrowing(options.narrowing.value_or(2)),
      without(options.without),
      top(domains::Relations::make(domain, options.backend, options.widening,
                                   options.memory_limit_mib
                                       ? domains::Budget::for_memory(*options.memory_limit_mib)
                                       : domains::Budget())) {}

}  // namespace stratify::analysis
