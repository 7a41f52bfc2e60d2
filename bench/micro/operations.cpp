// Single operations on small polyhedra that do not factor, on each back end.
#include <benchmark/benchmark.h>

#include <string>

#include "domains/relations.h"

namespace {

using namespace stratify;
using domains::Relations;

/// PPL puts conversions off. Each result is queried once, as an analysis would, so that they are timed.
Interval query(const Relations& value) { return value.bounds(LinearExpr::of(0)); }

/// The counters of a triangular loop nest, `0 <= x0 <= x1 <= ... <= size`, with a bound on their sum.
Relations nest(Backend backend, VarId depth, int size, int sum) {
  Relations value = Relations::make(DomainKind::polyhedra, backend);
  LinearExpr previous;
  LinearExpr slack(sum);
  for (VarId variable = 0; variable < depth; ++variable) {
    value.add(Constraint::at_least_zero(LinearExpr::of(variable) - previous));
    previous = LinearExpr::of(variable);
    slack.add_term(variable, -1);
  }
  value.add(Constraint::at_least_zero(-previous + size));
  value.add(Constraint::at_least_zero(slack));
  return value;
}

struct Operands {
  Relations a;
  Relations b;
  Relations hull;
  LinearExpr spread;

  Operands(Backend backend, VarId depth)
      : a(nest(backend, depth, 100, 150)),
        b(nest(backend, depth, 90, 170)),
        spread(LinearExpr::of(depth - 1) - LinearExpr::of(0)) {
    b.assign(0, LinearExpr::of(0) + 1);
    hull = join(a, b);
    for (const Relations* value : {&a, &b, &hull}) {
      benchmark::DoNotOptimize(value->constraints());
      query(*value);
    }
  }
};

template <typename Operation>
void add(const std::string& name, Operation operation) {
  const auto on = [&](const std::string& backend_name, Backend backend) {
    const auto run = [=](benchmark::State& state) {
      const Operands operands(backend, state.range());
      for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(operation(operands));
    };
    benchmark::RegisterBenchmark(("polyhedra/" + name + "/" + backend_name).c_str(), run)->Arg(3)->Arg(6);
  };
  on("native", Backend::native);
#ifdef STRATIFY_WITH_PPL
  on("ppl", Backend::ppl);
#endif
}

[[maybe_unused]] const bool operations_registered = [] {
  add("guard", [](const Operands& in) {
    Relations value = in.a;
    value.add(Constraint::at_least_zero(in.spread - 10));
    return query(value);
  });
  add("increment", [](const Operands& in) {
    Relations value = in.a;
    value.assign(1, LinearExpr::of(1) + 1);
    return query(value);
  });
  add("assign", [](const Operands& in) {
    Relations value = in.a;
    value.assign(1, in.spread);
    return query(value);
  });
  add("forget", [](const Operands& in) {
    Relations value = in.a;
    value.forget({1});
    return query(value);
  });
  add("join", [](const Operands& in) { return query(join(in.a, in.b)); });
  add("meet", [](const Operands& in) { return query(meet(in.a, in.b)); });
  add("widen", [](const Operands& in) { return query(widen(in.a, in.hull)); });
  add("inclusion", [](const Operands& in) { return leq(in.a, in.hull); });
  add("bounds", [](const Operands& in) { return in.a.bounds(in.spread); });
  return true;
}();

}  // namespace
