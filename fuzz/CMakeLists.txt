# Each file is a libFuzzer target for one of the parsers, which are compiled again with coverage.
set(frontend ${PROJECT_SOURCE_DIR}/src/frontend)
file(GLOB parsers CONFIGURE_DEPENDS ${frontend}/input/*.cpp ${frontend}/annotations/*.cpp)
add_library(fuzzed_parsers STATIC EXCLUDE_FROM_ALL ${parsers})
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_include_directories(fuzzed_parsers SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
target_compile_options(fuzzed_parsers PUBLIC -O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=vptr
                                             -fno-sanitize-recover=all)
target_link_options(fuzzed_parsers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_parsers PUBLIC stratify_public stratify_warnings stratify_clang fmt::fmt)

add_custom_target(fuzzers)
file(GLOB targets CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS targets)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_parsers)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
