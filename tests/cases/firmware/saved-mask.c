// The mask that is saved and restored is the one that was set.
// FLAGS: --target=thumbv7m-none-eabi
#include <assert.h>
static unsigned get(void) { unsigned mask; __asm__ volatile("MRS %0, primask" : "=r"(mask)); return mask; }
static void set(unsigned mask) { __asm__ volatile("MSR primask, %0" : : "r"(mask) : "memory"); }
void SysTick_Handler(void) {}

int main(void) {
  unsigned outer = get();
  __asm__ volatile("cpsid i" ::: "memory");
  unsigned inner = get();
  set(inner);
  assert(get() == 1);  // HOLDS
  set(outer);
  assert(get() == 1);  // FAILS assertion
}
