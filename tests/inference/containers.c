#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct { char *slots; size_t size, head; bool has_wrapped; } ring;
typedef struct { int items[4]; unsigned top; } stack;
typedef struct { int *items; size_t count, capacity; } vector;

void ring_open(ring *r, char *slots, size_t size) { *r = (ring){slots, size}; }

void ring_put(ring *r, char c) {
  r->slots[r->head] = c;
  r->head = (r->head + 1) % r->size;
}

void stack_clear(stack *s) { s->top = 0; }

void stack_push(stack *s, int item) { s->items[s->top++] = item; }

vector *vector_new(void) { return calloc(1, sizeof(vector)); }

bool vector_push(vector *v, int item) {
  if (v->count == v->capacity) {
    size_t capacity = v->capacity + 4;
    int *items = realloc(v->items, capacity * sizeof *items);
    if (!items) return false;
    v->items = items, v->capacity = capacity;
  }
  v->items[v->count++] = item;
  return true;
}

int vector_at(const vector *v, size_t index) { return index < v->count ? v->items[index] : 0; }

void vector_free(vector *v) {
  free(v->items);
  free(v);
}

bool is_magic(const char *text, size_t length, int *version, int *flags) {
  if (length < 5 || memcmp(text, "magic", 5) != 0) return false;
  if (version) *version = 1;
  *flags = 0;
  return true;
}

struct pool { unsigned used; };

void pool_clear(struct pool *p) { p->used = 0; }

void pool_take(struct pool *p, int *cells, unsigned size) {
  if (p->used > 0) cells[p->used - 1] = 0;
  if (p->used < size) cells[p->used++] = 1;
}

void name_length(const char *name, size_t *length) {
  *length = 0;
  if (name) *length = strlen(name);
}

#ifdef CALLER
int main(void) {
  char slots[3];
  ring r;
  ring_open(&r, slots, sizeof slots);
  stack s;
  stack_clear(&s);
  vector *v = vector_new();
  if (!v) return 1;
  for (int i = 0; i < 4; i++) ring_put(&r, 'a'), stack_push(&s, i), vector_push(v, i);
  int flags = vector_at(v, 100);
  vector_free(v);
  struct pool p;
  int cells[2];
  pool_clear(&p);
  for (int i = 0; i < 3; i++) pool_take(&p, cells, 2);
  size_t length;
  name_length(NULL, &length);
  return is_magic("no", 2, NULL, &flags);
}
#endif
