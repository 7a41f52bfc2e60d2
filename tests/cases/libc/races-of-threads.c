// OPTIONS: --checks race
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
void fill(int *);
static pthread_mutex_t lock, other;
static int setting, guarded, mixed, late, filled, own_count;
static struct { int of_main, of_worker; } parts;
static _Atomic int hits;
static volatile int flag;
static _Thread_local int private;
static char name[8];

static void *work(void *result) {
  parts.of_worker = setting;  // HOLDS
  pthread_mutex_lock(&lock);
  guarded++;  // HOLDS
  mixed++;  // FAILS race
  pthread_mutex_unlock(&lock);
  hits++, flag = 1, private = 1, errno = 0;
  *(int *)result = late;  // FAILS race
  fill(&filled);
  return (void *)strlen(name);  // FAILS race
}

static void *twin(void *unused) {
  int local[1] = {setting};  // HOLDS
  local[0]++;  // HOLDS
  own_count++;  // FAILS race
  return NULL;
}

int main(void) {
  pthread_t threads[3];
  int result = 0;
  setting = 3;  // HOLDS
  for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, twin, NULL);
  parts.of_worker = 1;  // HOLDS
  pthread_create(&threads[2], NULL, work, &result);
  parts.of_main = 1;  // HOLDS
  late = 1;  // FAILS race
  pthread_mutex_lock(&lock);
  guarded++;  // HOLDS
  pthread_mutex_unlock(&lock);
  pthread_mutex_lock(&other);
  mixed++;  // FAILS race
  pthread_mutex_unlock(&other);
  atomic_fetch_add(&hits, flag), private = 2, errno = 0;
  memcpy(name, "abc", 4);  // FAILS race
  if (filled) return 1;  // FAILS race
  return result;  // FAILS race
}
