stratify_tests(analysis USES analysis library)
add_test(NAME analysis.random_filters
         COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/bench/filters.py --stratify $<TARGET_FILE:stratify> --count 24 --certify)
add_test(NAME analysis.generated_controller
         COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/bench/controller.py --stratify $<TARGET_FILE:stratify> --blocks 40 900 --effort 1 --repeat 1)
add_test(NAME analysis.quantified
         COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/quantified_test.py $<TARGET_FILE:stratify>)
