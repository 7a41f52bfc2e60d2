// The buffers are not volatile, and a barrier writes nothing, but a device was given their addresses.
// FLAGS: --target=thumbv7m-none-eabi
#define DMA_ADDRESS (*(volatile unsigned *)0x40020064)
#define PORT (*(volatile unsigned *)0x4001080C)
void HAL_ADC_Start_DMA(void *adc, unsigned *buffer, unsigned length);
static unsigned char command[2], table[4];
static unsigned samples[2], flag;

int main(void) {
  DMA_ADDRESS = (unsigned)command;
  HAL_ADC_Start_DMA(0, samples, 2);
  samples[0] = 0;
  while (__builtin_arm_strex(__builtin_arm_ldrex(&flag) | 1, &flag)) {}
  __asm__ volatile("dsb" ::: "memory");
  PORT = table[flag & 3];  // HOLDS
  PORT = table[command[0]];  // FAILS bounds
  PORT = table[samples[0]];  // FAILS bounds
}
