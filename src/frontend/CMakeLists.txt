find_package(Clang REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/clang)
find_package(Threads REQUIRED)
stratify_layer(frontend USES ir LINKS clang-cpp LLVM fmt::fmt Threads::Threads)
target_include_directories(stratify_frontend SYSTEM PRIVATE ${CLANG_INCLUDE_DIRS} ${LLVM_INCLUDE_DIRS})
# Without a time stamp the precompiled header is reproducible, so a compiler cache can keep it.
target_compile_options(stratify_frontend PRIVATE -O1 "SHELL:-Xclang -fno-pch-timestamp")
target_precompile_headers(stratify_frontend PRIVATE <clang/AST/ASTContext.h> <clang/AST/Attr.h> <clang/AST/Expr.h>
                          <clang/AST/RecordLayout.h> <clang/Basic/SourceManager.h> <llvm/ADT/StringExtras.h>
                          <fmt/format.h>)
set_source_files_properties(parse/parse.cpp PROPERTIES COMPILE_DEFINITIONS
                            STRATIFY_CLANG_DRIVER="${LLVM_TOOLS_BINARY_DIR}/clang")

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
