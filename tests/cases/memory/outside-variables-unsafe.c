// Outside code uses the variables that it defines, and what the program has put in them.
#include <assert.h>

extern int choice(void);
extern int library_state;
extern void (*library_hook)(void);
extern void (*error_handler)(void);
extern int *error_count;
extern void library_run(void);

static int errors, untouched;

static void on_error(void) {
  assert(untouched);  // FAILS assertion
}

int main(void) {
  error_handler = on_error;
  error_count = &errors;
  library_run();
  assert(untouched == 0);
  if (choice()) assert(errors == 0);  // FAILS assertion

  library_state = 1;
  library_hook();              // FAILS
  assert(library_state == 1);  // FAILS assertion
}
