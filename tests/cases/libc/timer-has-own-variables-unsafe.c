// A timer's function runs in a thread, with thread-local variables of its own.
#include <signal.h>
#include <time.h>

static _Thread_local int divisor;

static void expire(union sigval value) {
  divisor = 5 / divisor;  // FAILS division
}

int main(void) {
  timer_t timer;
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = expire};
  divisor = 1;
  timer_create(CLOCK_REALTIME, &event, &timer);
}
