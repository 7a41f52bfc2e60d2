// A weak symbol that no file defines may have a null address.
int input(void);
void hook(void) __attribute__((weak));
extern int setting __attribute__((weak));
static int *const settings[] = {&setting};

int main(void) {
  if (hook) hook();
  if (&setting) setting = 1;
  if (input()) hook();  // FAILS null
  if (input()) return setting;  // FAILS null
  return *settings[0];  // FAILS
}
