// Each section ends in a way that names no mutex, or takes a mutex that is not the writer's.
#include <pthread.h>
void finish(pthread_mutex_t *);
int choose(void);
static pthread_mutex_t a, b, c[2];
static int (*release)(pthread_mutex_t *) = pthread_mutex_unlock;
static int under_a, under_b, under_c, left;
static char slots[4];

static void *disturb(void *unused) {
  pthread_mutex_lock(&a), under_a = 4, under_a = 0, pthread_mutex_unlock(&a);
  pthread_mutex_lock(&c[0]), under_c = 4, under_c = 0, pthread_mutex_unlock(&c[0]);
  pthread_mutex_lock(&b), under_b = 4, under_b = 0, left = 4, release(&b);
  return NULL;
}

int main(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, disturb, NULL);
  pthread_mutex_lock(&a);
  slots[under_a] = 1;  // HOLDS
  finish(&a);
  slots[under_a] = 1;  // FAILS bounds
  pthread_mutex_lock(&b);
  slots[left] = 1;  // FAILS bounds
  release(&b);
  slots[under_b] = 1;  // FAILS bounds
  pthread_mutex_lock(&c[choose() & 1]);
  slots[under_c] = 1;  // FAILS bounds
}
