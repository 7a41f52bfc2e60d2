static int stack[8], depth;
void push(int value) {
  if (depth < 8) stack[depth++] = value;
}
int pop(void) { return depth > 0 ? stack[--depth] : 0; }
