// Each filter is unstable: by its poles, by switching between two stable matrices, or by a reset of half its state.
extern int input(void);
volatile int out;

int main(void) {
  double y1 = 0, y2 = 0, a = 1, b = 0, p = 0, q = 0;
  for (;;) {
    double y = input() % 10 + 1.5 * y1 - 1.01 * y2;
    y2 = y1, y1 = y;
    if (input()) out = (int)y;  // FAILS overflow

    if (input()) a = 0.5 * a + 3 * b, b = 0.5 * b;
    else b = 0.5 * b + 3 * a, a = 0.5 * a;
    if (input()) out = (int)a;  // FAILS overflow

    double next = input() % 10 + 1.9 * p - 0.95 * q;
    q = input() ? 0 : p, p = next;
    if (input()) out = (int)p;  // FAILS overflow
  }
}
