double measure(void);
int input(void);
int main(void) {
  double x = measure();
  if (input()) return (unsigned char)256.0;  // FAILS overflow
  if (input()) return (int)(float)input();  // FAILS overflow
  if (x < 0 || x > 10) return 0;
  return x;  // FAILS overflow: it may be NaN
}
