// OPTIONS: -- --target=x86_64-none-elf
#include <assert.h>
int input(void);
void set_vector(int number, unsigned long handler);

register unsigned long stack_pointer __asm__("rsp");
static char received[4];
static int count;

static void on_byte(void) { received[count++] = 1; }  // FAILS bounds

int main(void) {
  static void *const handlers[4] = {&&even, &&odd};
  int unset, stored;
  switch (input()) {
    case 0: assert(stack_pointer == 0); break;  // FAILS assertion
    case 1: set_vector(3, (unsigned long)on_byte); break;
    case 2: goto *handlers[input() & 3];  // FAILS null
    case 3: goto *handlers[input() & 1];
    case 4: __atomic_fetch_add(&unset, 1, __ATOMIC_SEQ_CST); break;  // FAILS uninitialized
    case 5: __atomic_store_n(&stored, 1, __ATOMIC_SEQ_CST); break;
  }
even:
  return 0;
odd:
  return 1;
}
