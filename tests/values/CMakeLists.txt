stratify_tests(values USES values frontend library)

foreach(family IN ITEMS memory handlers)
  add_test(NAME values.random_${family}
           COMMAND ${Python3_EXECUTABLE} against_execution.py ${family} --build ${PROJECT_BINARY_DIR}
                   --compiler ${CMAKE_C_COMPILER}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
