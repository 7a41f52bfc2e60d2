__attribute__((weak)) int priority(void) { return 2; }
int step(void) { return 2; }
int elsewhere(void) { return 2; }
int limit = 1, counter = 0;
void raise_limit(void) { limit = 2; }
int narrow(double real) { return 0; }
