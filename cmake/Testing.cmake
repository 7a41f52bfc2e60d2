find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
# The system's interpreter is the one that sees the system's Python packages.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

# stratify_tests(NAME [USES layer...] [LINKS library...])
#
# Builds the current folder's *.cpp as the GoogleTest program NAME_tests. The tests themselves are not
# optimised: they take far longer to compile than to run.
function(stratify_tests name)
  cmake_parse_arguments(suite "" "" "USES;LINKS" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(TRANSFORM suite_USES PREPEND stratify_)
  add_executable(${name}_tests ${sources})
  stratify_unite_folders(${name}_tests)
  target_compile_options(${name}_tests PRIVATE -O0)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name}_tests PRIVATE STRATIFY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name}_tests PRIVATE ${suite_USES} ${suite_LINKS} GTest::gtest_main stratify_warnings)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST
                       PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()
