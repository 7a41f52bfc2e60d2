stratify_tests(memory USES memory frontend)

add_test(NAME memory.random_programs
         COMMAND ${Python3_EXECUTABLE} random_memory.py ${PROJECT_BINARY_DIR}/stratify --compiler ${CMAKE_C_COMPILER}
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
