// The broken twin of reverse-in-place.c.
int read_int(void);

static void reverse(int *first, int *last) {
  while (first < last) {
    int kept = *last--;  // FAILS bounds
    *last = *first;
    *first++ = kept;
  }
}

int main(void) {
  static int values[25];
  int count = read_int();
  if (count < 0 || count > 25) return 0;
  for (int *at = values; at != values + count; at++) *at = read_int();
  reverse(values, values + count);
  return values[0] > 0;
}
