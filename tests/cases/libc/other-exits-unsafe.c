// Exit handlers also run when a library function ends the program.
#include <assert.h>
#include <err.h>
#include <stdlib.h>

static int stage;
static void after_error(void) {
  assert(stage != 1);  // FAILS assertion
}
static int finished;
static void after_return(int status, void *argument) {
  assert(!finished);  // FAILS assertion
}

int main(void) {
  atexit(after_error);
  on_exit(after_return, NULL);
  stage = 1;
  if (rand()) errx(1, "stopped");
  stage = 2;
  finished = 1;
}
