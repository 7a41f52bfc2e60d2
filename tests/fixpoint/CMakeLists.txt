stratify_tests(fixpoint USES fixpoint)
