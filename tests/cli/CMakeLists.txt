# These use the program as its users do, and hand its output to the real consumers.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py)
foreach(module IN LISTS modules)
  string(REGEX REPLACE "^test_(.*)\\.py$" "cli.\\1" name ${module})
  add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} -m unittest ${module} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT STRATIFY_BUILD=${PROJECT_BINARY_DIR} TIMEOUT 600)
endforeach()
