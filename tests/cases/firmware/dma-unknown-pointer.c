// The driver hands back one of the buffers that it was given.
// FLAGS: --target=thumbv7m-none-eabi
#define DMA_ADDRESS (*(volatile unsigned *)0x40020064)
#define PORT (*(volatile unsigned *)0x4001080C)
void add_buffer(unsigned char *);
unsigned char *next_buffer(void);
static unsigned char pooled[2], own[2], table[4];

int main(void) {
  add_buffer(pooled);
  DMA_ADDRESS = (unsigned)next_buffer();
  pooled[0] = 0;
  PORT = table[own[0]];  // HOLDS
  PORT = table[pooled[0]];  // FAILS bounds
}
