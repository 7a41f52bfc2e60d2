stratify_tests(analysis USES analysis library)
