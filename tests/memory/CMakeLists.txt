stratify_tests(memory USES memory frontend)
