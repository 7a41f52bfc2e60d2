#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
struct ring { int head, count; bool is_open; char slots[8]; };
struct text { char *start; size_t size; };

/*@ requires \valid(to + (0 .. n - 1)) && \valid_read(from + (0 .. n - 1)) && \initialized(from + (0 .. n - 1)); */
void scale(float *to, const float *from, int n) {
  for (int i = 0; i < n; i++) to[i] = 2 * from[i];
}

/*@ requires \valid(&to[0 .. n - 1]) && \valid_read((const char *)from + (0 .. n - 1));
    requires \separated(to + (0 .. n - 1), (const char *)from + (0 .. n - 1)); */
void copy(char *to, const void *from, size_t n) { memcpy(to, from, n); }

/*@ requires \valid(a) && \valid(b); */
int apart(int *restrict a, int *restrict b) { return *a = 4, *b = 0, 100 / *a; }

/*@ requires r == \null || (\valid(r) && \initialized(r) && 0 <= r->head < 8);
    ensures r != \null ==> 0 <= r->head < 8; */
char next(struct ring *r) {
  if (!r || !r->is_open) return 0;
  r->head = (r->head + 1) % 8;
  return r->slots[r->head];
}

/*@ requires valid_read_string(name) && \valid(out + (0 .. strlen(name)));
    requires \separated(name + (0 .. strlen(name)), out + (0 .. strlen(name))); */
void label(char *out, const char *name) { strcpy(out, name); }

/*@ requires \valid_read(t) && \initialized(t) && t->size > 0;
    requires \valid_read(t->start + (0 .. t->size - 1)) && \initialized(t->start + (0 .. t->size - 1)); */
char last(const struct text *t) { return t->start[t->size - 1]; }

/*@ requires \valid(p + (0 .. n - 1)); */
void clear(int *p, unsigned n) {
  for (int *end = p + n; p < end; p++) *p = 0;
}

/*@ requires \valid(p + (-1 .. 1)); */
void around(int *p) { p[-1] = p[1] = 0; }

/*@ requires \valid(t) && \freeable(t); */
void destroy(struct text *t) { free(t); }

unsigned load(int n, const unsigned char in[static n]) { return n > 1 ? in[0] + in[n - 1] : 0; }
