cmake_minimum_required(VERSION 3.25)
include(cmake/Toolchain.cmake)
project(Stratify VERSION 0.1.0 DESCRIPTION "A sound static analyser for C" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

option(STRATIFY_WITH_PPL "Build the PPL back end (GPLv3), the baseline and test oracle" ON)
option(STRATIFY_TESTS "Build the tests and benchmarks" ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Layers)

if(STRATIFY_TESTS)
  enable_testing()
  include(Testing)
endif()

include(ClangLibraries)
find_package(fmt REQUIRED)
# Later versions keep fmt::format and fmt::join in other headers than the version of CI, which cannot tell if one is missing.
if(fmt_VERSION VERSION_GREATER_EQUAL 11)
  target_compile_options(fmt::fmt INTERFACE "SHELL:-include fmt/ranges.h")
endif()

file(GLOB layers CONFIGURE_DEPENDS src/*/CMakeLists.txt tools/CMakeLists.txt)
if(STRATIFY_TESTS)
  file(GLOB suites CONFIGURE_DEPENDS tests/*/CMakeLists.txt fuzz/CMakeLists.txt bench/micro/CMakeLists.txt)
endif()
foreach(list_file IN LISTS layers suites)
  cmake_path(GET list_file PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

include(Install)
