stratify_tests(memory USES memory frontend)

add_test(NAME memory.random_programs COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/random_memory.py $<TARGET_FILE:stratify>
                                             --compiler ${CMAKE_C_COMPILER})
