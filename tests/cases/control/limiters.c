// A slew limiter that clamps its step, a lag with a changing gain, and back-calculation.
// NEVER RETURNS
extern int input(void);
volatile short out;

static float clamp(float v, float limit) { return v > limit ? limit : v < -limit ? -limit : v; }

int main(void) {
  float slewed = 0, lagged = 0, integral = 0;
  for (;;) {
    float target = (float)(input() % 1000);
    slewed += clamp(target - slewed, 3);
    out = (short)(slewed * 32);

    float gain = 0.05f + (float)(input() & 255) / 512;
    lagged += gain * (target - lagged);
    out = (short)(lagged * 32);

    float wanted = 0.2f * target + integral;
    integral += 0.01f * target + 0.5f * (clamp(wanted, 500) - wanted);
    out = (short)(integral * 30);
  }
}
