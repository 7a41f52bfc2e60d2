stratify_tests(frontend USES frontend)
# For the lists of Clang's enumerations.
target_include_directories(frontend_tests SYSTEM PRIVATE $<TARGET_PROPERTY:stratify_frontend,INCLUDE_DIRECTORIES>)
