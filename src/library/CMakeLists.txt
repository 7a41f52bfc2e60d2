stratify_layer(library USES public LINKS stratify_frontend stratify_memory stratify_analysis stratify_certify)
target_compile_definitions(stratify_library PRIVATE STRATIFY_VERSION="${PROJECT_VERSION}")
