// A handle stands for a mutex if it is set once, and only its holder gives it back.
// FLAGS: --target=thumbv7m-none-eabi
#define portMAX_DELAY 0xFFFFFFFF
void *xSemaphoreCreateMutex(void);
int xSemaphoreTake(void *, unsigned), xSemaphoreGive(void *);
int xTaskCreate(void (*)(void *), const char *, int, void *, int, void *);
void vTaskStartScheduler(void), vTaskDelay(unsigned);
static void *steady, *renewed, *stolen;
static unsigned a, b, c;
static char slots[5];

static void work(void *unused) {
  for (;;) {
    if (xSemaphoreTake(steady, 10) == 1) {
      slots[a] = 1;  // HOLDS
      a++;
      vTaskDelay(1);
      if (a == 5) a = 0;
      xSemaphoreGive(steady);
    }
    renewed = xSemaphoreCreateMutex();
    xSemaphoreTake(renewed, portMAX_DELAY);
    slots[b] = 1;  // FAILS bounds
    b = 5;
    b = 0;
    xSemaphoreGive(renewed);
    if (xSemaphoreTake(stolen, 10) == 1) {
      slots[c] = 1;  // FAILS bounds
      c = 5;
      c = 0;
    }
    xSemaphoreGive(stolen);
  }
}

int main(void) {
  steady = xSemaphoreCreateMutex();
  stolen = xSemaphoreCreateMutex();
  for (int i = 0; i < 3; i++) xTaskCreate(work, "work", 128, 0, 1, 0);
  vTaskStartScheduler();
}
