// Long enough that values run beside the strata, with one check that stays open.
extern int input(void);
static int sum(int n) {
  int total = 0;
  for (int i = 0; i < 200; i++) total ^= i * n;
  return total;
}
#define FOUR(n) sum(n) + sum(n + 1) + sum(n + 2) + sum(n + 3)
#define SIXTEEN(n) FOUR(n) + FOUR(n + 4) + FOUR(n + 8) + FOUR(n + 12)
int main(void) {
  int total = SIXTEEN(0) + SIXTEEN(16) + SIXTEEN(32) + SIXTEEN(48) + SIXTEEN(64) + SIXTEEN(80);
  return total / (input() & 1);
}
