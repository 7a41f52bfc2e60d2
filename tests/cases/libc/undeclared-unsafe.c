// Library functions that are not declared at file scope, or are declared under another name.
void *malloc(__SIZE_TYPE__);
void release(void *) __asm__("free");
int input(void);
static int divisor = 1;
static void conclude(void) { divisor = 1 / divisor; }  // FAILS division
int main(void) {
  atexit(conclude);
  char *block = malloc(1);
  release(block);
  if (block && input()) *block = 0;  // FAILS lifetime
  divisor = 0;
}
