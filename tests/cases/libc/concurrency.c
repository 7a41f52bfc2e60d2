#include <assert.h>
#include <pthread.h>
#include <signal.h>
static int written, untouched = 1;
static void *work(void *unused) { return written = 1, unused; }
static void on_signal(int number) { written = number; }
int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  signal(SIGINT, on_signal);
  signal(SIGPIPE, SIG_IGN);
  assert(untouched == 1);
}
