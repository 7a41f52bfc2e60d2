// Each kernel on each instruction set that this processor has.
#include "domains/kernels/kernels.h"

#include <benchmark/benchmark.h>

#include <random>
#include <string>

namespace {

using stratify::domains::kernels::Kernels;
using stratify::domains::kernels::Products;

std::vector<std::int64_t> numbers(std::size_t count, std::int64_t low, std::int64_t high) {
  std::mt19937_64 engine(count);
  std::vector<std::int64_t> result(count);
  for (std::int64_t& number : result) number = low + static_cast<std::int64_t>(engine() % (high - low + 1));
  return result;
}

/// All the rounds of a closure on the given number of literals.
void closure(benchmark::State& state, const Kernels& kernels) {
  const std::size_t size = state.range();
  std::vector<std::int64_t> matrix = numbers(size * size, 0, 1000);
  const std::vector<std::int64_t> offsets = numbers(size, 0, 1000);
  for ([[maybe_unused]] auto iteration : state) {
    for (std::size_t k = 0; k < size; ++k)
      kernels.relax(matrix.data(), size, size, offsets.data(), &matrix[k * size]);
    benchmark::ClobberMemory();
  }
}

/// The given number of generators against as many constraints, on seven variables.
void scalar_products(benchmark::State& state, const Kernels& kernels) {
  const std::size_t count = state.range();
  constexpr std::size_t width = 8;
  const std::vector<std::int64_t> entries = numbers(Products::padded(count) * width, -3, 3);
  std::vector<std::uint64_t> sets(count);
  for ([[maybe_unused]] auto iteration : state) {
    kernels.mark_zero_products({entries.data(), count, entries.data(), count, width}, sets.data(), 1);
    benchmark::ClobberMemory();
  }
}

/// The test that two of the given number of rays are adjacent, which reads them all.
void saturation(benchmark::State& state, const Kernels& kernels) {
  const std::vector<std::int64_t> bits = numbers(state.range(), 0, INT32_MAX);
  const std::vector<std::uint64_t> sets(bits.begin(), bits.end());
  for ([[maybe_unused]] auto iteration : state)
    benchmark::DoNotOptimize(kernels.at_most_two_include(sets.data(), sets.size(), 1, sets.data()));
}

[[maybe_unused]] const bool kernels_registered = [] {
  for (const Kernels& kernels : stratify::domains::kernels::available()) {
    const auto add = [&](const std::string& name, auto function) {
      return benchmark::RegisterBenchmark(("kernel/" + name + "/" + kernels.name).c_str(), function, kernels);
    };
    add("closure", closure)->Arg(16)->Arg(64);
    add("scalar_products", scalar_products)->Arg(16)->Arg(64);
    add("saturation", saturation)->Arg(32)->Arg(256);
  }
  return true;
}();

}  // namespace
