int input(void);
int main(void) {
  int n = input(), i = 1;
  if (input()) {
    /*@ assert 0 <= n < 2; */  // FAILS assertion
  }
  if (input()) {
    /*@ assert n > 3 ==> n > 5; */  // FAILS assertion
  }
  if (n > 0) //@ assert n > 0;
    i = 0;
  /*@ assert i == 0; */  // FAILS assertion
}
