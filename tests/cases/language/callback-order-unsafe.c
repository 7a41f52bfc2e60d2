// A callback or a clean-up function may run before or after another operand is read.
int input(void);
void subscribe(void (*)(void));
static int divisor;
static void clear(void) { divisor = 0; }
static void clean(int *unused) { clear(); }
static int first(int a, int b) { return a; }
int main(void) {
  int choice = input();
  subscribe(clear);
  divisor = 1;
  if (choice) return 1 / first(divisor, input());  // FAILS division
  return 1 / first(divisor, ({ __attribute__((cleanup(clean))) int scoped = 0; 1; }));  // FAILS division
}
