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
  assert(seen == 1 && hidden == 1 && events <= 1);
}
