// OPTIONS: -- --target=msp430
int input(void);
int main(void) {
  int side = 300;
  if (input()) return 1u << 16;  // FAILS shift
  return side * side;  // FAILS overflow
}
