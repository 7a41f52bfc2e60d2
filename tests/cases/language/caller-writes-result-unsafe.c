// A library's caller may write through a pointer that it was given.
static int scale = 1, hidden = 1;

int *scale_setting(void) { return &scale; }

int scaled(void) {
  int part = 100 / hidden;  // HOLDS
  return part / scale;      // FAILS division
}
