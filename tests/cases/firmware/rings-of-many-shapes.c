// Each index is wrapped by a test for equality, which only the right bound survives.
// FLAGS: --target=thumbv7m-none-eabi
#include <stdint.h>
#define DATA (*(volatile uint32_t *)0x40004404)
struct ring { volatile uint16_t head, tail; uint16_t size; uint8_t *bytes; };
static uint8_t small[37], large[1000], line[83], samples[250], history[61], short_one[11];
static struct ring rings[2] = {{.size = sizeof small, .bytes = small}, {.size = sizeof large, .bytes = large}};
static volatile unsigned length, sample, oldest, wrong;
static uint8_t *volatile cursor = history;

static uint16_t after(uint16_t index, uint16_t size) { return index + 1 == size ? 0 : index + 1; }

static void put(struct ring *ring) {
  uint16_t next = after(ring->head, ring->size);
  if (next == ring->tail) return;
  ring->bytes[ring->head] = DATA;  // HOLDS
  ring->head = next;
}

static void get(struct ring *ring) {
  if (ring->tail == ring->head) return;
  DATA = ring->bytes[ring->tail];  // HOLDS
  ring->tail = after(ring->tail, ring->size);
}

void USART1_IRQHandler(void) { put(&rings[0]); }
void USART2_IRQHandler(void) { get(&rings[1]); }

void ADC_IRQHandler(void) {
  samples[sample++] = DATA;  // HOLDS
  if (sample == sizeof samples) sample = 0;
  history[oldest] = 0;  // HOLDS
  oldest = oldest == 0 ? sizeof history - 1 : oldest - 1;
  *cursor = 1;  // HOLDS
  cursor = cursor + 1 == history + sizeof history ? history : cursor + 1;
  if (length != sizeof line - 1) line[length++] = DATA;  // HOLDS
  short_one[wrong] = 0;  // FAILS bounds
  if (wrong++ == sizeof short_one) wrong = 0;
}

int main(void) {
  for (;;) {
    get(&rings[0]);
    put(&rings[1]);
    DATA = samples[sample] + history[oldest] + *cursor + line[length] + wrong;  // HOLDS
  }
}
