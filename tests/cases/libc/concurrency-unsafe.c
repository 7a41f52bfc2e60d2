#include <assert.h>
#include <pthread.h>
#include <signal.h>
static int by_thread, by_handler, by_action;
static void *work(void *unused) { return by_thread = 1, unused; }
static void on_signal(int number) { by_handler = 1; }
static void on_action(int number) { by_action = 1; }
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  signal(SIGINT, on_signal);
  struct sigaction action = {.sa_handler = on_action};
  sigaction(SIGTERM, &action, NULL);
  by_thread = by_handler = by_action = 0;
  assert(by_thread == 0);  // FAILS assertion
  assert(by_handler == 0);  // FAILS assertion
  assert(by_action == 0);  // FAILS assertion
}
