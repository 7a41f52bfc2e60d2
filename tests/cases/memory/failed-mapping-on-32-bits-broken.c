// Under an operating system, the last address is a marker and no device.
// Flags: --target=i686-linux-gnu
extern int input(void);

int main(void) {
  static char page[16];
  char *mapped = input() ? page : (char *)-1;
  mapped[0] = 1; // FAILS bounds
  return 0;
}
