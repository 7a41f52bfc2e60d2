add_library(stratify_warnings INTERFACE)
target_compile_options(stratify_warnings INTERFACE -Wall -Wextra -Wshadow -Werror -Wno-missing-field-initializers)

# The public headers: options and results are plain data that any layer may name.
add_library(stratify_public INTERFACE)
target_include_directories(stratify_public INTERFACE ${PROJECT_SOURCE_DIR}/include)

# stratify_layer(NAME [USES layer...] [LINKS library...] [EXCLUDE regex])
#
# Builds the current folder as the library stratify_NAME. A layer's include path holds a link to its own
# folder and those of the layers it USES, and no other, so an include against the flow does not compile.
function(stratify_layer name)
  cmake_parse_arguments(layer "" "EXCLUDE" "USES;LINKS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  if(layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${layer_EXCLUDE})
  endif()
  set(root ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  list(TRANSFORM layer_USES PREPEND stratify_)
  add_library(stratify_${name} STATIC ${sources})
  target_include_directories(stratify_${name} PUBLIC ${root})
  target_link_libraries(stratify_${name} PUBLIC ${layer_USES} PRIVATE stratify_warnings ${layer_LINKS})
endfunction()
