// Each line is undefined, though most compilers would let it pass.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
int input(void);
#if !__has_builtin(__builtin_clzg)
#define __builtin_clzg __builtin_clz
#endif

struct __attribute__((packed)) header { char tag; int length; };
struct pair { int first, second; };
union cell { bool is_set; unsigned char byte; };

static int counter;
static int sign(int x) { if (x > 0) return 1; }
static void *identity(void *pointer) { return pointer; }
static int by_value(const int *a, const int *b) { return *a - *b; }
__attribute__((returns_nonnull)) static int *find(int key) { return key ? &counter : NULL; }  // FAILS undefined
__attribute__((nonnull)) static void clear(int *target) {}  // FAILS undefined
static void note(int *target __attribute__((nonnull))) {}
static void come_back(void) {}

int main(void) {
  static _Alignas(8) char bytes[16];
  static int numbers[4];
  struct header header = {0};
  int (*through)(int) = sign;
  void (*clearer)(int *) = clear;
  __attribute__((noreturn)) void (*leave)(void) = (void *)come_back;
  int i = 0;
  switch (input()) {
    case 0: { int *length = &header.length; return *length; }  // FAILS undefined
    case 1: { struct pair *pair = identity(bytes + 2); return pair->second; }  // FAILS undefined
    case 2: { int *first = &((struct pair *)(bytes + 1))->first; return first[0]; }  // FAILS undefined
    case 3: return *(char *)__builtin_assume_aligned(bytes + 4, 8);  // FAILS undefined
    case 4: return through(0);  // FAILS undefined
    case 5: return ((int (*)(const void *, const void *))by_value)(numbers, numbers);  // FAILS undefined
    case 6: { char *odd = bytes + 1; int *word; memcpy(&word, &odd, sizeof word); return *word; }  // FAILS undefined
    case 7: return find(0) != NULL;
    case 8: clearer(NULL); break;
    case 9: note(NULL); break;  // FAILS undefined
    case 10: leave(); break;  // FAILS undefined
    case 11: { union cell cell = {.byte = 2}; return cell.is_set; }  // FAILS undefined
    case 12: { bool flag; memset(&flag, 0xFF, 1); return flag; }  // FAILS undefined
    case 13: *(struct pair *)numbers = *(struct pair *)(numbers + 1); break;  // FAILS undefined
    case 14: numbers[i] = i++; break;  // FAILS undefined
    case 15: i = i++; break;  // FAILS undefined
    case 16: { char *p = bytes, *q = p; p = (char *)numbers; return p < q; }  // FAILS undefined
    case 17: return __builtin_clzg(0u);  // FAILS undefined
  }
}
