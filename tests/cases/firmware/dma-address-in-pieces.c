// An 8-bit register takes an address one byte at a time.
// FLAGS: --target=avr -mmcu=atxmega128a1
#include <stdint.h>
#define DESTINATION ((volatile uint8_t *)0x11C)
#define PORT (*(volatile uint8_t *)0x604)
static const uint8_t table[4] = {1, 2, 3, 4};
static uint8_t by_shifts[2], by_union[2], by_loop[2], untouched[2];
static struct { uint8_t *buffer; uint8_t low, high; } plan;

static void set_destination(uint16_t address) {
  plan.low = address & 0xFF;
  plan.high = address >> 8;
}

int main(void) {
  // It is read before its address is seen to leave.
  for (uint8_t turn = 0; turn < 2; turn++) {
    PORT = table[by_shifts[0]];  // FAILS bounds
    plan.buffer = untouched;
    set_destination((uint16_t)by_shifts);
    DESTINATION[0] = plan.low;
    DESTINATION[1] = plan.high;
  }
  union { void *pointer; uint8_t bytes[2]; } parts = {by_union};
  DESTINATION[0] = parts.bytes[0];
  DESTINATION[1] = parts.bytes[1];
  uint8_t *pointer = by_loop;
  for (uint8_t i = 0; i < sizeof pointer; i++) DESTINATION[i] = ((uint8_t *)&pointer)[i];
  PORT = table[by_union[0]];  // FAILS bounds
  PORT = table[by_loop[0]];  // FAILS bounds
  PORT = table[untouched[0]];  // HOLDS
}
