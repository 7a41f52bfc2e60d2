# Chooses one Clang, which both compiles Stratify and parses C for it. scripts/setup reads this list too.
set(clang_versions 19 20 21 22 18)

set(STRATIFY_CLANG "" CACHE STRING "The major version of Clang; by default the first installed of ${clang_versions}")
foreach(version IN LISTS clang_versions)
  if(NOT STRATIFY_CLANG AND EXISTS /usr/bin/clang++-${version} AND EXISTS /usr/lib/llvm-${version}/include/clang)
    set_property(CACHE STRATIFY_CLANG PROPERTY VALUE ${version})
  endif()
endforeach()

# Only Debian and Ubuntu put the version in the name.
find_program(CMAKE_C_COMPILER NAMES clang-${STRATIFY_CLANG} clang REQUIRED)
find_program(CMAKE_CXX_COMPILER NAMES clang++-${STRATIFY_CLANG} clang++ REQUIRED)
