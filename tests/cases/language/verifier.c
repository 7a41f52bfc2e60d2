extern int __VERIFIER_nondet_int(void);
extern unsigned char __VERIFIER_nondet_uchar(void);
extern void __VERIFIER_assume(int);
extern void abort(void);
void reach_error(void) { abort(); }
void __VERIFIER_assert(int holds) {
  if (!holds) reach_error();
}
void main() {
  int n = __VERIFIER_nondet_int();
  __VERIFIER_assume(n > 0);
  assume(n < 100);
  __builtin_assume(n > 1);
  __VERIFIER_assert(n >= 2);
  assert(n <= 99);
  if (__VERIFIER_nondet_uchar() > 255) reach_error();
}
