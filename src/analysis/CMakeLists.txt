find_package(TBB REQUIRED)
stratify_layer(analysis USES fixpoint LINKS TBB::tbb fmt::fmt)
