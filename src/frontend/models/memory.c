/* Allocation, and the functions on blocks. */
#include "primitives.h"

void *malloc(size_t bytes) {
  if (bytes > LARGEST_OBJECT) return NULL;
  return or_null(__allocate(bytes));
}

void *aligned_alloc(size_t alignment, size_t bytes) {
  if (bytes > LARGEST_OBJECT) return NULL;
  return or_null(__allocate_aligned(bytes, alignment));
}

void *memalign(size_t alignment, size_t bytes) { return aligned_alloc(alignment, bytes); }
void *valloc(size_t bytes) { return aligned_alloc(4096, bytes); }
static void *mappings[32];

static void release_block(void *pointer) {
#if USES_mmap || USES_mmap64
  if (pointer) __defined(!__same_object(pointer, SOME_OF(mappings)), "'{}' is no mapping", "'{}' may be a mapping");
#endif
  __release(pointer);
}

void free(void *pointer) { release_block(pointer); }

void *alloca(size_t bytes) {
  __defined(bytes <= LARGEST_OBJECT, "an object can have the size '{}'", "the size '{}' may be too large for any object");
  return __allocate_on_stack(bytes);
}

void *calloc(size_t count, size_t size) {
  if (count * size > LARGEST_OBJECT) return NULL;
  void *block = __allocate(count * size);
  __fill(block, 0, count * size);
  return or_null(block);
}

int posix_memalign(void **result, size_t alignment, size_t bytes) {
  void *block = __allocate_aligned(bytes, alignment);
  if (bytes > LARGEST_OBJECT || __maybe()) return ERROR_NUMBER;
  *result = block;
  return 0;
}

/* A size of zero may free the old block and still give null. */
void *realloc(void *pointer, size_t bytes) {
  if (bytes > LARGEST_OBJECT || __maybe()) {
    if (bytes == 0 && __maybe()) __release(pointer);
    return NULL;
  }
  if (pointer) __releasable(pointer);
  void *block = __allocate(bytes);
  if (pointer) __copy_what_fits(block, pointer, bytes);
  release_block(pointer);
  return block;
}

void *reallocarray(void *pointer, size_t count, size_t size) {
  if (count * size > LARGEST_OBJECT) return NULL;
  return realloc(pointer, count * size);
}

/* The bits are Linux's. Only private, anonymous memory is sure to keep what it is given. */
static void *map_memory(size_t bytes, int protection, int flags) {
  enum { READ = 1, WRITE = 2, FIXED = 0x10, PRIVATE_AND_ANONYMOUS = 0x22 };
  __supported(!(flags & FIXED), "the mapping replaces no other", "a mapping at a fixed address is not modelled");
  if (bytes == 0 || bytes > LARGEST_OBJECT || __maybe()) return (void *)-1;
  if (!(protection & WRITE)) 
    return SOME_OF(mappings) = __allocate_read_only_mapping(protection & READ ? bytes : 0);
  _Bool is_own = (flags & 0x23) == PRIVATE_AND_ANONYMOUS;
  void *block = is_own ? __allocate_aligned(bytes, 4096) : __allocate_mapping(bytes);
  __fill(block, 0, bytes);
  return SOME_OF(mappings) = block;
}

void *memmove(void *destination, const void *source, size_t bytes) {
  __readable(source, bytes);
  __writable(destination, bytes);
  __copy(destination, source, bytes);
  return destination;
}

/* GCC and Clang need `memcpy` to allow a copy onto itself, since they call it for an assignment. */
void *memcpy(void *destination, const void *source, size_t bytes) {
  __readable(source, bytes);
  __writable(destination, bytes);
  __apart_or_same(destination, bytes, source, bytes);
  __copy(destination, source, bytes);
  return destination;
}

void bcopy(const void *source, void *destination, size_t bytes) { memmove(destination, source, bytes); }

void *mempcpy(void *destination, const void *source, size_t bytes) {
  return (char *)memcpy(destination, source, bytes) + bytes;
}

void *memccpy(void *destination, const void *source, int value, size_t bytes) {
  const char *found = memchr(source, value, bytes);
  size_t copied = found ? found - (const char *)source + 1 : bytes;
  memcpy(destination, source, copied);
  return found ? (char *)destination + copied : NULL;
}

void *memset(void *destination, int value, size_t bytes) {
  __writable(destination, bytes);
  __fill(destination, value, bytes);
  return destination;
}

void bzero(void *destination, size_t bytes) { memset(destination, 0, bytes); }
void explicit_bzero(void *destination, size_t bytes) { memset(destination, 0, bytes); }

/* Only the sign of a comparison is specified. */
static int order_of(int a, int b) { return a < b ? __between(INT_MIN, -1) : __between(1, INT_MAX); }

int memcmp(const void *a, const void *b, size_t bytes) {
  __initialized(a, bytes);
  __initialized(b, bytes);
  if (!(__is_known(a) && __is_known(b))) return bytes == 0 ? 0 : __any_int();
  for (size_t i = 0; i < bytes; i++) {
    unsigned char x = __peek((const char *)a + i), y = __peek((const char *)b + i);
    if (x != y) return order_of(x, y);
  }
  return 0;
}

int bcmp(const void *a, const void *b, size_t bytes) { return memcmp(a, b, bytes) ? some_truth() : 0; }

static void *found_at(const char *place, unsigned char value) {
  __assume(__peek(place) == value);
  return (void *)place;
}

/* The search stops at the first match, so the object may be shorter than `bytes`. */
void *memchr(const void *block, int value, size_t bytes) {
  const char *start = block;
  if (__is_known(block)) {
    __initialized(block, 0);
    for (size_t i = 0; i < bytes; i++) {
      __initialized(block, i + 1);
      if (__peek(start + i) == (unsigned char)value) return (char *)start + i;
    }
    return NULL;
  }
  size_t searched = __between(0, bytes > LARGEST_OBJECT ? LARGEST_OBJECT : bytes);
  __initialized(block, searched);
  if (searched == 0 || __maybe()) return NULL;
  return found_at(start + (searched - 1), value);
}

void *memrchr(const void *block, int value, size_t bytes) {
  const char *start = block;
  __initialized(block, bytes);
  if (!__is_known(block)) return bytes == 0 || __maybe() ? NULL : found_at(start + __between(0, bytes - 1), value);
  for (size_t i = bytes; i > 0; i--)
    if (__peek(start + (i - 1)) == (unsigned char)value) return (char *)start + (i - 1);
  return NULL;
}

void *rawmemchr(const void *block, int value) {
  if (value == 0) return (char *)block + __length(block);
  void *found = memchr(block, value, LARGEST_OBJECT);
  __assume(found != NULL);
  return found;
}

void *memmem(const void *block, size_t bytes, const void *part, size_t part_bytes) {
  __initialized(block, bytes);
  __initialized(part, part_bytes);
  if (part_bytes > bytes || __maybe()) return NULL;
  return (char *)block + __between(0, bytes - part_bytes);
}
