// Pointers that are made from one share its object, even if nothing is known of it.
char *outside(void);
int input(void);

int main(void) {
  char *start = 0, *at = 0, *end;
  long sum = 0;
  while (input()) {
    start = outside();
    end = start + 9;
    for (at = start; at < end && input(); at++) {}
    sum = at - start;

    char *before = start;
    start = outside();
    if (input()) at = start;
    if (end > before) sum = 1;
    if (at < end) sum = 2;    // FAILS undefined
    if (start < end) sum = 3;  // FAILS undefined
  }
  return sum > 0;
}
