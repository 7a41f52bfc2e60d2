/* Allocation, and the mem* functions of <string.h>. */
#include "primitives.h"

/* C libraries refuse an object so large that its pointers could not be subtracted. */
#define LARGEST_OBJECT __PTRDIFF_MAX__

void *malloc(size_t bytes) {
  if (bytes > LARGEST_OBJECT) return NULL;
  return or_null(__allocate(bytes));
}

void *valloc(size_t bytes) { return malloc(bytes); }
void *aligned_alloc(size_t alignment, size_t bytes) { return malloc(bytes); }
void *memalign(size_t alignment, size_t bytes) { return malloc(bytes); }
void *alloca(size_t bytes) { return __allocate_on_stack(bytes); }
void free(void *pointer) { __release(pointer); }

void *calloc(size_t count, size_t size) {
  if (count * size > LARGEST_OBJECT) return NULL;
  void *block = __allocate(count * size);
  __fill(block, 0, count * size);
  return or_null(block);
}

int posix_memalign(void **result, size_t alignment, size_t bytes) {
  void *block = __allocate(bytes);
  if (bytes > LARGEST_OBJECT || __maybe()) return __between(1, INT_MAX);
  *result = block;
  return 0;
}

/* A size of zero may free the old block and still give null. The old block goes before the new one comes, so
   that the two cannot be mistaken for each other; the copy checks nothing. */
void *realloc(void *pointer, size_t bytes) {
  if (bytes > LARGEST_OBJECT || __maybe()) {
    if (bytes == 0 && __maybe()) __release(pointer);
    return NULL;
  }
  __release(pointer);
  void *block = __allocate(bytes);
  if (pointer) __copy_what_fits(block, pointer, bytes);
  return block;
}

void *reallocarray(void *pointer, size_t count, size_t size) {
  if (count * size > LARGEST_OBJECT) return NULL;
  return realloc(pointer, count * size);
}

void *memmove(void *destination, const void *source, size_t bytes) {
  __readable(source, bytes);
  __writable(destination, bytes);
  __copy(destination, source, bytes);
  return destination;
}

void *memcpy(void *destination, const void *source, size_t bytes) { return memmove(destination, source, bytes); }
void bcopy(const void *source, void *destination, size_t bytes) { memmove(destination, source, bytes); }

void *mempcpy(void *destination, const void *source, size_t bytes) {
  return (char *)memmove(destination, source, bytes) + bytes;
}

void *memset(void *destination, int value, size_t bytes) {
  __writable(destination, bytes);
  __fill(destination, value, bytes);
  return destination;
}

void bzero(void *destination, size_t bytes) { memset(destination, 0, bytes); }
void explicit_bzero(void *destination, size_t bytes) { memset(destination, 0, bytes); }

int memcmp(const void *a, const void *b, size_t bytes) {
  __readable(a, bytes);
  __readable(b, bytes);
  return __any_int();
}

int bcmp(const void *a, const void *b, size_t bytes) { return memcmp(a, b, bytes); }

/* The search stops at the first match, so the object may be shorter than `bytes`. */
void *memchr(const void *block, int value, size_t bytes) {
  size_t searched = __between(0, bytes);
  __readable(block, searched);
  if (searched == 0 || __maybe()) return NULL;
  return (char *)block + (searched - 1);
}

void *memrchr(const void *block, int value, size_t bytes) { return memchr(block, value, bytes); }
