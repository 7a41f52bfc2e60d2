find_library(Z3_LIBRARY z3 REQUIRED)

stratify_tests(certify USES certify LINKS ${Z3_LIBRARY})
