extern int __VERIFIER_nondet_int(void);
void reach_error(void) {}
void __VERIFIER_assert(int holds) {}
int main(void) {
  __VERIFIER_assert(__VERIFIER_nondet_int() == __VERIFIER_nondet_int());  // FAILS assertion
  assert(__VERIFIER_nondet_int());  // FAILS assertion
  if (__VERIFIER_nondet_int()) reach_error();  // FAILS assertion
}
