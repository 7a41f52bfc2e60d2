stratify_tests(numeric USES numeric LINKS gmpxx gmp)
