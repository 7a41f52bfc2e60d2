find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)

stratify_layer(cli USES public report LINKS stratify_library CLI11::CLI11 fmt::fmt Threads::Threads
               tomlplusplus::tomlplusplus EXCLUDE "/main\\.cpp$")

add_executable(stratify main.cpp)
target_link_libraries(stratify PRIVATE stratify_cli stratify_warnings)
set_target_properties(stratify PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
