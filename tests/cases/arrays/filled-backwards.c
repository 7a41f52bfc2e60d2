// Arrays that are initialised from the end, by stride, and in two pieces.
extern int input(void);
volatile int sink;

int main(void) {
  int n = input(), middle = input();
  if (n < 1 || n > 100000 || middle < 0 || middle > n) return 0;
  int backwards[n], strided[n], pieces[n];
  for (int i = n - 1; i >= 0; i--) backwards[i] = input();
  for (int i = 0; i < n; i += 2) strided[i] = 0;
  for (int i = 1; i < n; i += 2) strided[i] = 1;
  for (int i = middle; i < n; i++) pieces[i] = 2;
  for (int i = 0; i < middle; i++) pieces[i] = 3;
  for (int i = 0; i < n; i++) {
    sink = backwards[i];  // HOLDS
    sink = strided[i];    // HOLDS
    sink = pieces[i];     // HOLDS
  }
  return 0;
}
