stratify_layer(numeric LINKS gmpxx gmp)
