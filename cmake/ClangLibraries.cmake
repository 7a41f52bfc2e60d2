find_package(Clang REQUIRED CONFIG HINTS /usr/lib/llvm-${STRATIFY_CLANG}/lib/cmake/clang)
if(NOT LLVM_VERSION_MAJOR IN_LIST clang_versions)
  message(FATAL_ERROR "${Clang_DIR} is of Clang ${LLVM_VERSION_MAJOR}, which is none of ${clang_versions}")
endif()

# The tests and scripts find this Clang's programs here.
file(CREATE_LINK ${LLVM_TOOLS_BINARY_DIR} ${PROJECT_BINARY_DIR}/toolchain SYMBOLIC)

# Clang and LLVM. A program with the property STATIC_CLANG takes what it uses from their archives instead.
file(GLOB archives ${LLVM_LIBRARY_DIR}/libclang[A-Z]*.a ${LLVM_LIBRARY_DIR}/libLLVM*.a)
# What they call is installed with them, though not its files for developers.
list(APPEND archives -l:libz.so.1 -l:libzstd.so.1 -l:libtinfo.so.6)
set(is_static $<BOOL:$<TARGET_PROPERTY:STATIC_CLANG>>)
add_library(stratify_clang INTERFACE)
target_link_libraries(stratify_clang INTERFACE "$<$<NOT:${is_static}>:clang-cpp;LLVM>" "$<${is_static}:${archives}>")
