// The broken twin of stack-machine.c.
int read_int(void);
enum { PUSH, ADD, DUPLICATE, DROP, HALT, DEPTH = 16 };

int main(void) {
  static unsigned stack[DEPTH];
  int top = 0;
  for (;;) {
    switch (read_int()) {
      case PUSH:
        if (top == DEPTH) return 1;
        stack[top++] = (unsigned)read_int();
        break;
      case ADD:
        if (top < 1) return 1;
        top--;
        stack[top - 1] += stack[top];  // FAILS bounds
        break;
      case DUPLICATE:
        if (top == 0 || top == DEPTH) return 1;
        stack[top] = stack[top - 1];
        top++;
        break;
      case DROP:
        if (top > 0) top--;
        break;
      case HALT:
        return top > 0 && stack[top - 1] != 0;
    }
  }
}
