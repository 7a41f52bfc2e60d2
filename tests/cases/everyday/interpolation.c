// Linear interpolation in a calibration table.
#include <assert.h>
int read_int(void);

static const short curve[9] = {0, 90, 210, 380, 560, 720, 850, 940, 1000};

static int calibrate(int raw) {
  if (raw < 0) raw = 0;
  if (raw > 1023) raw = 1023;
  int segment = raw >> 7, fraction = raw & 127;
  int rise = curve[segment + 1] - curve[segment];
  return curve[segment] + rise * fraction / 128;
}

int main(void) {
  int value = calibrate(read_int());
  assert(value > -2000 && value < 2000);
  return 0;
}
