// The broken twin of autocorrelation.c.
#include <stdint.h>
int read_int(void);

static void correlate(const int16_t *frame, int length, int64_t *result, int lags) {
  for (int lag = 0; lag < lags; lag++) {
    int64_t sum = 0;
    for (int i = 0; i < length; i++) sum += frame[i] * frame[i + lag];  // FAILS bounds
    result[lag] = sum;
  }
}

int main(void) {
  static int16_t frame[160];
  int64_t result[9];
  int length = read_int();
  if (length < 9 || length > 160) return 0;
  for (int i = 0; i < length; i++) frame[i] = (int16_t)read_int();
  correlate(frame, length, result, 9);
  return result[1] > 0;
}
