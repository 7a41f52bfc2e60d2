// OPTIONS: -- --target=x86_64-none-elf
#include <assert.h>
int input(void);
void set_vector(int number, unsigned long handler);

typedef int int2 __attribute__((ext_vector_type(2)));

register unsigned long stack_pointer __asm__("rsp");
static char received[4];
static int count;

static void on_byte(void) { received[count++] = 1; }  // FAILS bounds

int main(void) {
  static void *const handlers[4] = {&&even, &&odd};
  static const int limit = 3;
  int unset, stored, divisor = 1;
  float _Complex sum;
  int2 pair = {1, 1};
  float lanes __attribute__((vector_size(16)));
  switch (input()) {
    case 0: assert(stack_pointer == 0); break;  // FAILS assertion
    case 1: set_vector(3, (unsigned long)on_byte); break;
    case 2: goto *handlers[input() & 3];  // FAILS null
    case 3: goto *handlers[input() & 1];
    case 4: __atomic_fetch_add(&unset, 1, __ATOMIC_SEQ_CST); break;  // FAILS uninitialized
    case 5: __atomic_store_n(&stored, 1, __ATOMIC_SEQ_CST); break;
    case 6: __atomic_compare_exchange_n(&count, &unset, 1, 0, 5, 5); break;  // FAILS uninitialized
    case 7: __atomic_load(&limit, &stored, __ATOMIC_SEQ_CST); return stored;
    case 8: __atomic_clear(received + 4, __ATOMIC_SEQ_CST); break;  // FAILS bounds
    case 9: __atomic_test_and_set(&unset, __ATOMIC_SEQ_CST); break;  // FAILS uninitialized
    case 10: __asm__ volatile("movl $0, %0" : : "m"(divisor) : "memory"); return 9 / divisor;  // FAILS division
    case 11: sum += 1; break;  // FAILS uninitialized
    case 12: __real__ sum = 0; return sum == 0;  // FAILS uninitialized
    case 13: __real__ sum = __imag__ sum = 0; return sum == 0;
    case 14: lanes += lanes; break;  // FAILS uninitialized
    case 15: __scoped_atomic_load(&limit, &divisor, 5, 0); assert(divisor == 1); break;  // FAILS assertion
    case 16: pair.y = 0; return 9 / pair.x + 9 / pair[1];  // FAILS division
    case 17: {
      int length = input() ? 2 : 4;
      char bytes[4] = {1};
      __asm__("movb $0, %0" : "=m"(*(char(*)[length])bytes));
      return 9 / bytes[0];  // FAILS division
    }
  }
even:
  return 0;
odd:
  return 1;
}
