// The analysis takes each of these steps to give any number, but the number is still an address.
// FLAGS: --target=thumbv7m-none-eabi
#define DMA_ADDRESS (*(volatile unsigned *)0x40020064)
#define PORT (*(volatile unsigned *)0x4001080C)
static unsigned char kept[2], swapped[2], swapped_here[2], reversed[2], atomic[2], untouched[2], table[4];

static void by_volatile_local(void) {
  volatile unsigned address = (unsigned)kept;
  DMA_ADDRESS = address;
}
static void by_builtin(unsigned address) { DMA_ADDRESS = __builtin_bswap32(address); }
static void by_builtin_alone(void) { DMA_ADDRESS = __builtin_bswap32((unsigned)swapped_here); }
static void by_assembly(void) {
  unsigned result;
  __asm__("rev %0, %1" : "=r"(result) : "r"((unsigned)reversed));
  DMA_ADDRESS = result;
}
static void by_atomic_store(void) { __atomic_store_n(&DMA_ADDRESS, (unsigned)atomic, __ATOMIC_RELEASE); }

int main(void) {
  by_volatile_local();
  by_builtin((unsigned)swapped);
  by_builtin_alone();
  by_assembly();
  by_atomic_store();
  PORT = table[untouched[0]];  // HOLDS
  PORT = table[kept[0]];  // FAILS bounds
  PORT = table[swapped[0]];  // FAILS bounds
  PORT = table[swapped_here[0]];  // FAILS bounds
  PORT = table[reversed[0]];  // FAILS bounds
  PORT = table[atomic[0]];  // FAILS bounds
}
