stratify_tests(domains USES domains LINKS rapidcheck)
