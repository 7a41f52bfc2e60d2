stratify_tests(values USES values frontend library)

foreach(family IN ITEMS memory cursors handlers tasks)
  add_test(NAME values.random_${family}
           COMMAND ${Python3_EXECUTABLE} against_execution.py ${family} --build ${PROJECT_BINARY_DIR}
                   --compiler ${CMAKE_C_COMPILER}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  add_test(NAME values.rare_plans_${family}
           COMMAND ${Python3_EXECUTABLE} against_execution.py ${family} --build ${PROJECT_BINARY_DIR}
                   --compiler ${CMAKE_C_COMPILER} --rare-plans --first 100
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
add_test(NAME values.many_handlers
         COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/bench/handlers.py --stratify $<TARGET_FILE:stratify> --runs 1)
