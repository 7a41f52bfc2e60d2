find_package(TBB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
stratify_layer(analysis USES fixpoint certify effort LINKS Eigen3::Eigen TBB::tbb fmt::fmt)
# Half of oneTBB is in its headers and half in a library built without ThreadSanitizer, which would see races.
set_source_files_properties(workers.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
