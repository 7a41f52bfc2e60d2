// FLAGS: --target=thumbv7m-none-eabi
extern unsigned __bss_start__, __bss_end__;
int main(void) { for (;;) {} }

__attribute__((naked)) void Reset_Handler(void) {
  for (unsigned *word = &__bss_start__; word <= &__bss_end__; word++) *word = 0;  // FAILS bounds
  main();
}
