add_executable(stratify-ir print_ir.cpp)
target_link_libraries(stratify-ir PRIVATE stratify_frontend stratify_memory stratify_values stratify_analysis stratify_library
                      stratify_certify fmt::fmt stratify_warnings)
set_target_properties(stratify-ir PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
