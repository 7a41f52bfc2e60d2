stratify_tests(frontend USES frontend)
