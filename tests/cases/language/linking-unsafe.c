// OPTIONS: parts/counter.c
extern int sized_elsewhere[8];
int main(void) {
  return sized_elsewhere[4];  // FAILS bounds
}
