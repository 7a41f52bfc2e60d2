stratify_tests(library USES library)

add_subdirectory(${PROJECT_SOURCE_DIR}/examples/library examples)
add_test(NAME library.example.check_file COMMAND check_file ${PROJECT_SOURCE_DIR}/examples/ramp.c)
set_tests_properties(library.example.check_file PROPERTIES PASS_REGULAR_EXPRESSION "line 5: 1 <= i\n.*line 6: bounds proved")
add_test(NAME library.example.own_domain COMMAND own_domain)
set(kept "the door is open or shut\n")
set_tests_properties(library.example.own_domain PROPERTIES PASS_REGULAR_EXPRESSION
                     "classic: the door is anything\nrestricted: ${kept}upto: ${kept}widening1: ${kept}widening2: ${kept}")
