// A fault handler in assembly hands over to C.
// FLAGS: --target=thumbv7m-none-eabi
static unsigned registers[8];

void report_fault(void) { registers[sizeof registers / 4] = 0; }  // FAILS bounds

__attribute__((naked)) void HardFault_Handler(void) { __asm__ volatile("mrs r0, msp\n b report_fault"); }

int main(void) { for (;;) {} }
