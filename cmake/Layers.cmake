# Each compiler and library has its own warnings, so they stop a build only on the system that CI uses.
cmake_host_system_information(RESULT system QUERY DISTRIB_ID DISTRIB_VERSION_ID)
if(system STREQUAL "debian;12" AND STRATIFY_CLANG EQUAL 19)
  set(as_errors -Werror)
endif()
add_library(stratify_warnings INTERFACE)
target_compile_options(stratify_warnings INTERFACE -Wall -Wextra -Wshadow ${as_errors} -Wno-missing-field-initializers)

# The public headers: options and results are plain data that any layer may name.
add_library(stratify_public INTERFACE)
target_include_directories(stratify_public INTERFACE ${PROJECT_SOURCE_DIR}/include)

# With CMAKE_UNITY_BUILD, which the scripts set, the sources of each folder are compiled as one, so that heavy
# headers are read once. File-local names must therefore differ within a folder.
function(stratify_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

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
  stratify_unite_folders(stratify_${name})
  target_include_directories(stratify_${name} PUBLIC ${root})
  target_link_libraries(stratify_${name} PUBLIC ${layer_USES} PRIVATE stratify_warnings ${layer_LINKS})
endfunction()
