find_package(Clang REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/clang)
find_package(Threads REQUIRED)
stratify_layer(frontend USES ir LINKS clang-cpp LLVM fmt::fmt Threads::Threads)
target_include_directories(stratify_frontend SYSTEM PRIVATE ${CLANG_INCLUDE_DIRS} ${LLVM_INCLUDE_DIRS})
target_compile_options(stratify_frontend PRIVATE -O1)
target_compile_definitions(stratify_frontend PRIVATE STRATIFY_CLANG_DRIVER="${LLVM_TOOLS_BINARY_DIR}/clang")

# Clang's headers take far longer to compile than the files that use them, so these are built as three units.
file(GLOB_RECURSE translating *.cpp)
file(GLOB_RECURSE reading load.cpp annotations/*.cpp input/*.cpp parse/*.cpp)
file(GLOB_RECURSE library contracts/*.cpp library/*.cpp)
foreach(group translating reading library)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
set_target_properties(stratify_frontend PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP
                      UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")

# The library models are C files, built into the program as one string.
file(GLOB models CONFIGURE_DEPENDS models/*.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${models} models/primitives.h)
file(READ models/primitives.h model_text)
foreach(model IN LISTS models)
  file(READ ${model} text)
  string(REPLACE "#include \"primitives.h\"" "" text "${text}")
  string(APPEND model_text "${text}")
endforeach()
file(CONFIGURE OUTPUT generated/models.inc CONTENT "R\"models(@model_text@)models\"\n" @ONLY)
target_include_directories(stratify_frontend PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
