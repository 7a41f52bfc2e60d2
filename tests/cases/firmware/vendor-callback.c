// The driver is not given, but it calls this function by name.
// FLAGS: --target=thumbv7m-none-eabi
static char line[16];
static unsigned char length;

void HAL_UART_RxCpltCallback(void *uart) { length++; }

int main(void) {
  for (;;) line[length] = 0;  // FAILS bounds
}
