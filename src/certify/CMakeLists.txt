find_path(Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

stratify_layer(certify USES ir effort LINKS ${Z3_LIBRARY} fmt::fmt)
target_include_directories(stratify_certify SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
# Outward rounding needs each operation rounded on its own.
target_compile_options(stratify_certify PRIVATE -ffp-contract=off)
