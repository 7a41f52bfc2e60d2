// A sum of numbers near the ends of a 128-bit type still has a value.
int input(void);

int main(void) {
  if (input()) {
    unsigned __int128 half = (unsigned __int128)1 << 127;
    half += half;
    return 1 / half;  // FAILS division
  }
  __int128 least = (__int128)1 << 126, divisor = input();
  least = -least - least;
  if (divisor == 0) return 0;
  return least / divisor > 0;  // FAILS overflow
}
