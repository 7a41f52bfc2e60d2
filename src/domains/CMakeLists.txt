find_package(Boost REQUIRED CONFIG)
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

if(STRATIFY_WITH_PPL)
  stratify_layer(domains USES numeric public LINKS ppl gmpxx gmp)
  target_compile_definitions(stratify_domains PUBLIC STRATIFY_WITH_PPL)
else()
  stratify_layer(domains USES numeric public EXCLUDE "/ppl_polyhedra\\.cpp$")
endif()
target_include_directories(stratify_domains SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_link_libraries(stratify_domains PUBLIC Boost::headers)
# Highway includes this file again for each instruction set.
set_source_files_properties(kernels/vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
