add_executable(analysis_server server.cpp)
target_link_libraries(analysis_server PRIVATE stratify_cli stratify_warnings)

# A quick slice of the campaign: 30 programs meet every scheme on every domain, and the default strategy.
set(campaign ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/campaign.py --server $<TARGET_FILE:analysis_server>)
add_test(NAME execution.generated COMMAND ${campaign} --count 60)
add_test(NAME execution.certified COMMAND ${campaign} --first 60 --count 20 --certify)
add_test(NAME execution.csmith COMMAND ${campaign} --count 6 --csmith)
add_test(NAME execution.oracle COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/oracle_test.py)

set(reached ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/reached.py --stratify $<TARGET_FILE:stratify>)
add_test(NAME execution.reached_cases COMMAND ${reached} cases --count 6)
add_test(NAME execution.reached_generator COMMAND ${reached} generator --count 5)
add_test(NAME execution.reached_memory COMMAND ${reached} memory --count 2)
add_test(NAME execution.reached_oracle
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/reached_test.py $<TARGET_FILE:stratify>)

# They compile programs with this build's Clang.
get_directory_property(all TESTS)
set_tests_properties(${all} PROPERTIES ENVIRONMENT STRATIFY_BUILD=${PROJECT_BINARY_DIR})
