// OPTIONS: --checks race
// FLAGS: --target=thumbv7m-none-eabi
static unsigned ticks, masked, between_handlers, only_here;
static const unsigned step = 2;

void SysTick_Handler(void) {
  ticks += step;  // FAILS race
  masked++;  // HOLDS
  only_here++;  // HOLDS
  between_handlers = 1;  // FAILS race
}

void TIM2_IRQHandler(void) { between_handlers = 2; }  // FAILS race

int main(void) {
  __asm__ volatile("cpsid i" ::: "memory");
  masked = step;  // HOLDS
  __asm__ volatile("cpsie i" ::: "memory");
  return ticks;  // FAILS race
}
