#include <pthread.h>
#include <stdlib.h>
int *given, *copied;
void *copy(void *unused) {
  copied = given;
  return 0;
}
int main(void) {
  pthread_t thread;
  int *block = malloc(sizeof *block);
  if (!block) return 0;
  *block = 1;
  given = block;
  pthread_create(&thread, 0, copy, 0);
  pthread_join(thread, 0);
  free(block);
  int *seen = copied;
  if (seen) return *seen; // FAILS lifetime
}
