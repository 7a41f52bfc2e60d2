// A fixed-point FIR filter over a circular delay line.
#include <stdint.h>
int16_t read_sample(void);
void write_sample(int16_t sample);
int is_running(void);
enum { TAPS = 8 };

static const int16_t weights[TAPS] = {-310, 1200, 5400, 7900, 7900, 5400, 1200, -310};

int main(void) {
  int16_t delay[TAPS] = {0};
  int newest = 0;
  while (is_running()) {
    delay[newest] = read_sample();
    int32_t sum = 0;
    for (int tap = 0, at = newest; tap < TAPS; tap++) {
      sum += weights[tap] * delay[at];
      at = at == 0 ? TAPS - 1 : at - 1;
    }
    write_sample((int16_t)(sum >> 15));
    newest = (newest + 1) % TAPS;
  }
  return 0;
}
