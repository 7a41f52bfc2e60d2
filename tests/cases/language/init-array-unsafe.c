// The entry of the table is a static local, and the function that holds it is never called.
static int divisor = 1;
static void clear(void) { divisor = 0; }
void enlist(void) {
  { static void (*entry)(void) __attribute__((section(".init_array"), used)) = clear; }
}
int main(void) { return 1 / divisor; }  // FAILS division
