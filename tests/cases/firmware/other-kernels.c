// Each kernel's way to start code reaches it, with its argument.
// FLAGS: --target=thumbv7m-none-eabi
typedef struct { const char *name; void (*pthread)(const void *); } osThreadDef_t;
struct _static_thread_data { void (*init_entry)(void *, void *, void *); void *init_p1, *init_p2, *init_p3; };
void *osThreadCreate(const osThreadDef_t *definition, void *argument);
void *osThreadNew(void (*code)(void *), void *argument, const void *attributes);
void *xTimerCreate(const char *name, unsigned period, int repeats, void *id, void (*callback)(void *));
unsigned tx_thread_create(void *thread, char *name, void (*code)(unsigned long), unsigned long input);
void tx_kernel_enter(void);
void NVIC_SetVector(int number, unsigned handler);

static char table[4];
static int four = 4;

static void first(const void *index) { table[*(const int *)index] = 1; }  // FAILS bounds
static void second(void *index) { table[*(int *)index] = 1; }  // FAILS bounds
static void third(void *a, void *index, void *c) { table[*(int *)index] = 1; }  // FAILS bounds
static void fourth(unsigned long index) { table[index] = 1; }  // FAILS bounds
static void on_timer(void *timer) { table[four] = 1; }  // FAILS bounds
static void on_edge(void) { table[four] = 1; }  // FAILS bounds

const struct _static_thread_data third_data = {.init_entry = third, .init_p2 = &four};

void tx_application_define(void *memory) { tx_thread_create(0, 0, fourth, 4); }

int main(void) {
  const osThreadDef_t definition = {"first", first};
  osThreadCreate(&definition, &four);
  osThreadNew(second, &four, 0);
  xTimerCreate("timer", 10, 1, 0, on_timer);
  NVIC_SetVector(3, (unsigned)on_edge);
  tx_kernel_enter();
}
