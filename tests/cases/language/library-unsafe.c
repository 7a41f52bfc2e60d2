static int stack[8], depth;
int divisor = 1;
void push(int value) {
  stack[depth++] = value;  // FAILS bounds
}
unsigned scale(unsigned value) {
  return value / divisor;  // FAILS division
}
