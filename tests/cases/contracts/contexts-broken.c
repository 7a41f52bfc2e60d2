#include <assert.h>
#include <stdlib.h>
#include <string.h>
struct sink { char *data; size_t length; };
int errors;
static int *kept;

/*@ requires \valid_read(p); */
void writes_what_is_only_readable(int *p) { *p = 1; }  // FAILS bounds

/*@ requires \valid(p); */
int reads_what_may_be_unset(int *p) { return *p; }  // FAILS uninitialized

/*@ requires \valid(a) && \valid(b); */
void compares(int *a, int *b) { assert(a != b); }  // FAILS assertion

/*@ requires \valid(to + (0 .. 7)) && \valid_read(from + (0 .. 7)); */
void overlaps(char *to, const char *from) { memcpy(to, from, 8); }  // FAILS undefined

/*@ requires \valid(a + (0 .. 1)) && \valid(b + (0 .. 1)) && \separated(a, b); */
int partly_separated(int *a, int *b) { return a[1] = 4, b[0] = 0, 100 / a[1]; }  // FAILS division

/*@ requires \valid(p); */
int aliases_a_variable(int *p) { return *p = 4, errors = 0, 100 / *p; }  // FAILS division

/*@ requires \valid(p); */
int is_aliased_by_a_variable(int *p) { return errors = 4, *p = 0, 100 / errors; }  // FAILS division

/*@ requires p == \null || \valid(p); */
void optional(int *p) { *p = 0; }  // FAILS null

/*@ requires p == \null || (\valid(p) && n > 0); */
int constrained_only_with_it(int *p, int n) { return 100 / n; }  // FAILS division

/*@ requires p == \null || \valid(p);
    requires p != \null ==> \valid(q); */
void valid_only_with_it(int *p, int *q) { *q = 0; }  // FAILS null

/*@ requires \valid(p + (0 .. n - 1)); */
void empty_may_be_null(char *p, size_t n) { assert(p); }  // FAILS assertion

/*@ requires \valid(s) && \initialized(s) && \valid(s->data + (0 .. 3)) && s->length == 0; */
void buffer_may_hold_its_owner(struct sink *s) { s->data[0] = 9, assert(s->length == 0); }  // FAILS assertion

/*@ requires \valid(p); */
void keeps(int *p) {
  if (kept) *kept = 0;  // FAILS lifetime
  kept = p;
}

/*@ requires \valid(p); */
void frees(int *p) { free(p); }  // FAILS lifetime

/*@ requires \separated(a + (0 .. 3), b + (0 .. 3)); */
void only_separated(int *a, int *b) { a[0] = 1; }  // FAILS null lifetime bounds

/*@ requires a < b && b < a; */  // FAILS contract
int unsatisfiable(int a, int b) { return a / b; }  // FAILS division

/*@ requires \valid(p) || \valid(q); */
void either(int *p, int *q) { *p = 0; }  // FAILS null

void too_few(int out[static 2]) { out[2] = 0; }  // FAILS bounds
