#include <assert.h>
#include <stdatomic.h>
int input(void);
extern int optional __attribute__((weak));
__attribute__((section(".noinit"))) int resets;
struct name { char text[4]; int codes[2]; };
struct entry { struct name name; };
static const struct entry fixed = {.name = (struct name){"abc", {1, 2}}, .name.codes = {7}};
int main(int argc, char **argv) {
  int kept = resets, count = argc, i = 0, rows[3][argc];
  struct name base = {"abc", {1, 2}};
  struct entry entry = {.name = base, .name.text = "z", .name.codes = {7}};
  atomic_int shared = 0;
  switch (input()) {
    case 0: assert(&optional != 0); break;  // FAILS assertion
    case 1: assert(kept == 0); break;  // FAILS assertion
    case 2: assert(entry.name.text[2] != 0); break;  // FAILS assertion
    case 3: assert(entry.name.codes[1] != 0); break;  // FAILS assertion
    case 4: assert(fixed.name.codes[1] != 0); break;  // FAILS assertion
    case 5: return atomic_compare_exchange_strong(&shared, (int *)0, 1);  // FAILS null
    case 6: {
      __typeof__(rows[i++]) row;
      assert(i == 0);  // FAILS assertion
      break;
    }
    case 7:
      while (({ if (input()) break; 1; })) {}
      assert(0);  // FAILS assertion
    case 8:
      __asm__("" : "=r"(argc));
      if (argc > count) return argv[count][0];  // FAILS null
  }
}
