// `pthread_exit` ends the locals of every call that is under way, and the other threads go on.
#include <pthread.h>

static void *run(void *argument) {
  return (void *)(long)*(int *)argument;  // FAILS lifetime
}

static void start_and_leave(int *value) {
  pthread_t thread;
  pthread_create(&thread, NULL, run, value);
  pthread_exit(NULL);
}

int main(void) {
  int value = 1;
  start_and_leave(&value);
}
