#include <stdlib.h>

static int twice(int value) { return value + value; }  // UNPROVED overflow

int main(void) {  // FAILS undefined
  atexit((void (*)(void))twice);
}
