// A library fails only after several calls, in the right order.
static int depth, armed;
static char stack[3];

void arm(int key) { armed = key == 0x51DE; }

void push(char value) {
  if (armed) stack[depth++] = value;  // FAILS bounds
}
