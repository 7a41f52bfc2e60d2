foreach(suite tables against_glibc)
  add_test(NAME libc.${suite} COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${suite}.py)
  set_tests_properties(libc.${suite} PROPERTIES ENVIRONMENT STRATIFY=${PROJECT_BINARY_DIR}/stratify)
endforeach()
