// An integrator is unstable alone; the plant's feedback makes the loop stable.
// NEVER RETURNS
extern int input(void);
volatile short out;

int main(void) {
  double speed = 0, integral = 0;
  for (;;) {
    if (input()) continue;
    double error = input() % 500 - speed;
    integral += 0.05 * error;
    speed = 0.9 * speed + 0.1 * (0.8 * error + integral);
    out = (short)(speed * 40);
  }
}
