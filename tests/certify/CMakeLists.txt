find_library(Z3_LIBRARY z3 REQUIRED)

stratify_tests(certify USES certify frontend LINKS ${Z3_LIBRARY})

foreach(family IN ITEMS memory handlers)
  add_test(NAME certify.random_${family}
           COMMAND ${Python3_EXECUTABLE} against_execution.py ${family} --replay --first 100 --build ${PROJECT_BINARY_DIR}
                   --compiler ${CMAKE_C_COMPILER}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests/values)
endforeach()

add_test(NAME certify.signals
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/signals_test.py --stratify-ir $<TARGET_FILE:stratify-ir>
                 --compiler ${CMAKE_C_COMPILER})
