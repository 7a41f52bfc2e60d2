// OPTIONS: parts/counter.c
extern int sized_elsewhere[8];
// The linker takes this one, the first, though the other is larger.
__attribute__((weak)) int defaults[2];

int main(int argc, char **argv) {
  int *first = defaults;
  if (argc > 1) return first[3];  // FAILS bounds
  return sized_elsewhere[4];  // FAILS bounds
}
