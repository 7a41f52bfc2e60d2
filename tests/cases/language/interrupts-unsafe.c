// OPTIONS: -- --target=msp430
static int period = 1, count;
static char received[8];

__attribute__((interrupt(2))) void on_byte(void) {
  period = 0;
  received[count++] = 1;  // FAILS
}

int main(void) {
  return period ? 100 / period : 0;  // FAILS division
}
