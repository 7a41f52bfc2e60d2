add_test(NAME inference.contracts COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_contracts.py)
set_tests_properties(inference.contracts PROPERTIES ENVIRONMENT STRATIFY=${PROJECT_BINARY_DIR}/stratify)
