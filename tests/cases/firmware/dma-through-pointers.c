// Each buffer's address reaches a register by another way. Those that only lie near it stay known.
// FLAGS: --target=thumbv7m-none-eabi
#include <stdint.h>
#include <string.h>
struct channel { volatile uint32_t control, count, address; void *volatile next; };
struct request { uint8_t *data; uint32_t length; };
struct descriptor { uint32_t destination; uint8_t *spare; };
#define DMA ((struct channel *)0x40020000)
#define PORT (*(volatile uint32_t *)0x4001080C)
extern volatile uint32_t PLACED_BY_LINKER;
uint32_t to_bus_address(const void *);
void Start_DMA(uint32_t destination);
static const uint8_t table[4] = {1, 2, 3, 4};
static uint8_t by_variable[2], by_parameter[2], by_member[2], as_pointer[2], as_signed[2], shifted[2], copied[2],
    described[2], chained[2], linked[2], translated[2], by_name[2], untouched[2], compared[2];
static int kept;

static void write_register(volatile uint32_t *place, uint32_t value) { *place = value; }
static void receive(uint8_t *buffer) { write_register(&DMA->address, (uint32_t)buffer); }
static void submit(const struct request *request) { DMA->address = (uintptr_t)request->data; }
static uint32_t physical(const void *pointer) { return ((uint32_t)pointer & 0x1FFFFFFF) >> 2; }

int main(void) {
  uint8_t *pointer = by_variable, local[2] = {0};
  DMA->address = (uint32_t)pointer;
  receive(by_parameter);
  receive(local);
  submit(&(struct request){by_member, 2});
  DMA->next = as_pointer;
  kept = (int)as_signed;
  DMA->address = kept;
  DMA->address = physical(shifted);
  uint8_t *source = copied;
  memcpy((void *)0x40020040, &source, sizeof source);
  static struct descriptor descriptor;
  DMA->next = &descriptor;
  descriptor = (struct descriptor){physical(described), chained};
  PLACED_BY_LINKER = (uint32_t)linked;
  DMA->address = to_bus_address(translated);
  Start_DMA(physical(by_name));

  struct request other = {untouched, PORT & 3};
  DMA->count = other.length;
  write_register(&DMA->control, physical(compared) != 0);

  PORT = table[untouched[0]];  // HOLDS
  PORT = table[compared[0]];  // HOLDS
  PORT = table[by_variable[0]];  // FAILS bounds
  PORT = table[by_parameter[0]];  // FAILS bounds
  PORT = table[local[0]];  // FAILS bounds
  PORT = table[by_member[0]];  // FAILS bounds
  PORT = table[as_pointer[0]];  // FAILS bounds
  PORT = table[as_signed[0]];  // FAILS bounds
  PORT = table[shifted[0]];  // FAILS bounds
  PORT = table[copied[0]];  // FAILS bounds
  PORT = table[described[0]];  // FAILS bounds
  PORT = table[chained[0]];  // FAILS bounds
  PORT = table[linked[0]];  // FAILS bounds
  PORT = table[translated[0]];  // FAILS bounds
  PORT = table[by_name[0]];  // FAILS bounds
  if (by_member[1] < 4) PORT = table[by_member[1]];  // FAILS bounds
  uint8_t copy = by_member[1];
  if (copy < 4) PORT = table[copy];  // HOLDS
}
