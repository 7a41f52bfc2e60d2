stratify_tests(strata USES strata)
