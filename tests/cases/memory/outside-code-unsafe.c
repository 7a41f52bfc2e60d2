#include <assert.h>

extern int choice(void);

extern void inspect(const int *);
extern void update(int *);
extern void subscribe(void (*)(void));
extern int outside_level;
static int events;
static void on_event(void) { events = 1; }

int main(void) {
  int seen = 1, changed = 1, hidden = 1;
  inspect(&seen);
  update(&changed);
  subscribe(on_event);
  if (choice()) assert(changed == hidden);  // FAILS assertion
  if (choice()) assert(events == 0);        // FAILS assertion
  outside_level = 0;
  choice();
  assert(outside_level == 0);  // FAILS assertion
}
