# Each C file directly inside a folder is a test; cases add those in deeper folders, and those with two dots.
file(GLOB cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(FILTER cases EXCLUDE REGEX "\\..*\\.")
foreach(case IN LISTS cases)
  string(REGEX REPLACE "^(.*)/(.*)\\.c$" "cases.\\1.\\2" name ${case})
  add_test(NAME ${name}
           COMMAND ${Python3_EXECUTABLE} run.py --stratify ${PROJECT_BINARY_DIR}/stratify ${case}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()
