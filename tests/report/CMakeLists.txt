stratify_tests(report USES report)
