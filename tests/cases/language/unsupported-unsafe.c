// What the front end does not understand raises an alarm.
// FLAGS: --target=x86_64-linux-gnu
int input(void);

struct __attribute__((scalar_storage_order("big-endian"))) word { int value; };  // FAILS unsupported
__attribute__((invented_later)) int level;  // FAILS unsupported
#pragma scalar_storage_order big-endian  // FAILS unsupported
#pragma GCC optimize("fast-math")  // FAILS unsupported
#pragma GCC optimize("O3")
__attribute__((optimize("O2"), noipa, access(read_only, 1))) static void tuned(const int *p) {}

static int first(void) { return 1; }
static void *resolve(void) { return first; }
int chosen(void) __attribute__((ifunc("resolve")));

int main(void) {
  int number = 1;
  int *__attribute__((align_value(64))) aligned = &number;  // FAILS unsupported
  __builtin_nontemporal_store(0, &number);  // FAILS unsupported
  __builtin_ia32_ldmxcsr(0);  // FAILS unsupported
  tuned(&number);
  return chosen();  // FAILS unsupported
}
