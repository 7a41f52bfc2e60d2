// A thread whose code is elsewhere may write its argument at any time.
#include <assert.h>
#include <pthread.h>
void *worker(void *done);

int main(void) {
  static int done;
  pthread_t thread;
  pthread_create(&thread, 0, worker, &done);
  done = 0;
  assert(done == 0);  // FAILS assertion
}
