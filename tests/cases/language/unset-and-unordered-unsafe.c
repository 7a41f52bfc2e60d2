#include <stdlib.h>

struct flags {
  unsigned low : 3, high : 5;
};
struct page {
  _Alignas(4096) int first;
};
static struct {
  int count, items[4];
} list;
int input(void);

int main(void) {
  struct flags flags;
  volatile int status;
  int index = 0, *place = &index;
  if (input()) return flags.low;                       // FAILS uninitialized
  if (input()) return status;                          // FAILS uninitialized
  if (input()) list.items[list.count] = list.count++;  // FAILS undefined
  if (input()) *place = (*place)++;                    // FAILS undefined
  list.items[1] = list.items[0]++;                     // HOLDS

  struct page *page = malloc(sizeof *page);
  char *bytes = calloc(2, 1);
  if (!page || !bytes) return 0;
  page->first = 1;  // FAILS undefined
  bytes[0] = 7;
  _Bool *truths = realloc(bytes, 4);
  return truths && truths[0];  // FAILS undefined
}
