find_package(benchmark REQUIRED)

add_executable(micro_benchmarks kernels.cpp operations.cpp simplex.cpp)
target_link_libraries(micro_benchmarks PRIVATE stratify_domains benchmark::benchmark_main stratify_warnings)
