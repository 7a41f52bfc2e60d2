// A cascade with its state in an array, run over blocks of any length.
// NEVER RETURNS
extern int input(void);
volatile short dac;

static const float coefficients[10] = {0.02f, 0.04f, 0.02f, 1.56f, -0.64f, 0.9f, -1.8f, 0.9f, 1.8f, -0.82f};
static float state[4], buffer[256];

static void filter(const float *c, float *s, float *samples, int count) {
  for (int stage = 0; stage < 2; stage++, c += 5, s += 2) {
    float d1 = s[0], d2 = s[1];
    for (int n = 0; n < count; n++) {
      float x = stage == 0 ? (float)(input() % 2048) : samples[n], y = c[0] * x + d1;
      d1 = c[1] * x + c[3] * y + d2;
      d2 = c[2] * x + c[4] * y;
      if (stage == 0) samples[n] = y;
      else dac = (short)y;
    }
    s[0] = d1, s[1] = d2;
  }
}

int main(void) {
  for (;;) filter(coefficients, state, buffer, input() & 255);
}
