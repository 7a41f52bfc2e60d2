// Each index leaves its range only while its mutex is held. One writer of `careless` takes none, and one of `mixed` another.
#include <pthread.h>
static struct { pthread_mutex_t lock; pthread_cond_t changed; int count; char items[8]; } stack;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER, other = PTHREAD_MUTEX_INITIALIZER;
static int next, careless, mixed;
static char slots[20];

static void *produce(void *unused) {
  for (;;) {
    pthread_mutex_lock(&stack.lock);
    while (stack.count == 8) pthread_cond_wait(&stack.changed, &stack.lock);
    stack.items[stack.count++] = 1;  // HOLDS
    pthread_mutex_unlock(&stack.lock);

    pthread_mutex_lock(&lock);
    slots[next] = 1;  // HOLDS
    if (++next == 20) next = 0;
    pthread_mutex_unlock(&lock);

    careless = 20;
    pthread_mutex_lock(&other);
    mixed = 20;
    mixed = 0;
    pthread_mutex_unlock(&other);
  }
}

int main(void) {
  pthread_t threads[2];
  for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, produce, NULL);
  for (;;) {
    pthread_mutex_lock(&stack.lock);
    if (stack.count > 0) slots[0] = stack.items[--stack.count];  // HOLDS
    if (stack.count < 8) {
      pthread_cond_wait(&stack.changed, &stack.lock);
      slots[0] = stack.items[stack.count];  // FAILS bounds
    }
    pthread_mutex_unlock(&stack.lock);

    slots[next] = 2;  // FAILS bounds
    if (pthread_mutex_trylock(&lock) != 0) continue;
    slots[next] = 2;  // HOLDS
    if (careless < 20) slots[careless] = 2;  // FAILS bounds
    if (mixed < 20) slots[mixed] = 2;  // FAILS bounds
    pthread_mutex_unlock(&lock);
  }
}
