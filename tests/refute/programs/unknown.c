// Each of these is safe, though a model allows it to fail. None may get a counterexample.
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int pick(void);
static int divisor;
static void *set(void *unused) { return divisor = 1, unused; }

int main(void) {
  char text[16];
  volatile int one = 1;
  int a, b;
  pthread_t thread;
  switch (pick()) {
    case 0: return 1 / (int)(2 + sin(pick()));  // UNPROVED
    case 1: return 1 / strcoll("a", "b");  // UNPROVED
    case 2: return 1 / one;  // UNPROVED
    case 3: return 1 / (int)strtod("2.5", NULL);  // UNPROVED
    case 4: return snprintf(text, sizeof text, "%g", 1.5), 1 / text[0];  // UNPROVED
    case 5: return 1 / ((uintptr_t)&a >> 2 != (uintptr_t)&b >> 2);  // UNPROVED
    case 6: return 1 / (int)(1.0L + one);  // UNPROVED
    case 7:
      if (pthread_create(&thread, NULL, set, NULL) || pthread_join(thread, NULL)) return 0;
      return 1 / divisor;  // UNPROVED
    default: return 0;
  }
}
