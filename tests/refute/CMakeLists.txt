set(replay ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/replay.py --stratify ${PROJECT_BINARY_DIR}/stratify)
add_test(NAME refute.cases COMMAND ${replay} ${PROJECT_SOURCE_DIR}/tests/cases/everyday --least 0.85)
add_test(NAME refute.native COMMAND ${replay} ${PROJECT_SOURCE_DIR}/tests/cases/language
                                    ${PROJECT_SOURCE_DIR}/tests/cases/memory)
add_test(NAME refute.inputs COMMAND ${replay} ${CMAKE_CURRENT_SOURCE_DIR}/programs --every)
add_test(NAME refute.random COMMAND ${replay} --random 20)
# They compile programs with this build's Clang.
get_directory_property(all TESTS)
set_tests_properties(${all} PROPERTIES ENVIRONMENT STRATIFY_BUILD=${PROJECT_BINARY_DIR})
