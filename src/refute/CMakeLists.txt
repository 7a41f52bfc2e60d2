find_path(Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

stratify_layer(refute USES ir LINKS ${Z3_LIBRARY} fmt::fmt)
target_include_directories(stratify_refute SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
