int input(void);
int main(void) {
  double zero = 0, infinite = 1 / zero;
  unsigned char level = input();
  float scaled = level * 0.5f;
  scaled++;
  return (int)scaled + (unsigned char)-0.9 + (infinite > 0);
}
