// Each array misses one element, and only when it is longer than any that a small run has.
extern int input(void);
volatile int sink;

int main(void) {
  int n = input();
  if (n < 1 || n > 100000) return 0;
  int backwards[n], strided[n];
  for (int i = n - 1; i >= 0; i--)
    if (i != 5000) backwards[i] = input();
  for (int i = 0; i < n; i += 2) strided[i] = 0;
  for (int i = 1; i < n && i < 7000; i += 2) strided[i] = 1;
  for (int i = 0; i < n; i++) {
    sink = backwards[i];  // FAILS uninitialized
    sink = strided[i];    // FAILS uninitialized
  }
  return 0;
}
