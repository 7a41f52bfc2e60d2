stratify_layer(library USES public LINKS stratify_frontend stratify_memory stratify_fixpoint stratify_analysis stratify_certify
               stratify_values stratify_refute stratify_inference fmt::fmt)
target_compile_definitions(stratify_library PRIVATE STRATIFY_VERSION="${PROJECT_VERSION}")

# What is installed: all the layers in one shared library, which exports only this one.
add_library(stratify_shared SHARED $<TARGET_OBJECTS:stratify_library>)
add_library(Stratify::stratify ALIAS stratify_shared)
target_link_libraries(stratify_shared PRIVATE stratify_library)
target_link_options(stratify_shared PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(stratify_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(stratify_shared INTERFACE cxx_std_20)
set_target_properties(stratify_shared PROPERTIES OUTPUT_NAME stratify EXPORT_NAME stratify VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
