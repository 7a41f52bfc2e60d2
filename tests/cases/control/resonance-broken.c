// The filter is stable and its gain for a constant is small, but a square wave at its resonance leaves a short.
extern int input(void);
volatile short dac;

int main(void) {
  float y1 = 0, y2 = 0;
  for (;;) {
    float y = (float)((input() & 4095) - 2048) - 0.98f * y2;
    y2 = y1, y1 = y;
    dac = (short)y;  // FAILS overflow
  }
}
