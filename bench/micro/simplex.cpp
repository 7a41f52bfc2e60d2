#include "domains/simplex.h"

#include <benchmark/benchmark.h>

#include <random>

namespace {

using namespace stratify;

/// Bounds a difference under sparse constraints like a program's: ranges, and sums of up to three variables.
void simplex(benchmark::State& state) {
  const auto variables = static_cast<VarId>(state.range(0));
  std::mt19937 engine(variables);
  std::vector<Constraint> system;
  for (VarId variable = 0; variable < variables; ++variable) {
    system.push_back(Constraint::at_least_zero(LinearExpr::of(variable)));
    system.push_back(Constraint::at_least_zero(LinearExpr::of(variable, -1) + INT32_MAX));
  }
  while (std::ssize(system) < state.range(1)) {
    LinearExpr expr(engine() % 100);
    for (const int sign : {1, -1, -1}) expr.add_term(engine() % variables, sign);
    system.push_back(Constraint::at_least_zero(expr));
  }
  const LinearExpr objective = LinearExpr::of(0) - LinearExpr::of(1);
  for ([[maybe_unused]] auto iteration : state) benchmark::DoNotOptimize(domains::bounds(system, objective));
}

BENCHMARK(simplex)->Args({6, 20})->Args({20, 60})->Args({60, 200});

}  // namespace
