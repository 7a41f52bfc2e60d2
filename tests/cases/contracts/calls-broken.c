#include <assert.h>
int input(void);
static int total, other;

/*@ requires n > 0; */
int positive(int n);
/*@ requires \valid(a) && \valid(b) && \separated(a, b); */
void swap(int *a, int *b);
/*@ requires valid_read_string(s); */
void show(const char *s);
/*@ requires \initialized(p); */
void use(const int *p);
/*@ assigns p[0 .. 3]; */
void fill(int *p);
/*@ assigns *p; */
void change(int *p);
/*@ ensures \result > 0; */
int anything(int *p);
/*@ assigns \nothing; ensures \result > 5 && \result < 3; */  // FAILS contract
int impossible(void);
/*@ requires n < 4; */  // FAILS contract
static int through_a_pointer(int n) { return n; }
/*@ ensures \result >= 0; */  // FAILS contract
static int negative(int n) { return n; }
/*@ ensures total == \old(total); */  // FAILS contract
static void changes(void) { total = !total; }
static void helper(int *p) { *p = 1; }
/*@ assigns total; */  // FAILS contract
static void writes_more(void) { helper(&total), helper(&other); }
/*@ assigns p[0 .. n - 1]; */  // FAILS contract
static void writes_further(int *p, int n) { p[n] = 0; }
void word(unsigned char out[static 4]);

int main(void) {
  int x = 1, unset, pair[2];
  unsigned char half[2];
  int (*call)(int) = through_a_pointer;
  switch (input()) {
    case 0: positive(0); break;  // FAILS contract
    case 1: swap(&x, &x); break;  // FAILS contract
    case 2: show((char[2]){'a', 'b'}); break;  // FAILS contract
    case 3: use(&unset); break;  // FAILS contract
    case 4: fill(pair); break;  // FAILS contract
    case 5: change(&x), assert(x == 1); break;  // FAILS assertion
    case 6: anything(&x), assert(x == 1); break;  // FAILS assertion
    case 7: return 1 / impossible();  // FAILS division
    case 8: call(9); break;
    case 9: negative(-1); break;
    case 10: changes(); break;
    case 11: writes_more(); break;
    case 12: writes_further(pair, 1); break;
    case 13: word(half); break;  // FAILS contract
  }
}
