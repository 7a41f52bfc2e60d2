#define LIMIT 10
int input(void);
int main(void) {
  int n = input();
  unsigned big = 4294967295u;
  //@ assert big + 1 > big && big > -1;
  //@ assert n + 1 > n;
  int i = 0;
  while (i < LIMIT) {
    /*@ assert range: 0 <= i < LIMIT;
      @ assert \true;
      @*/
    i++;
  }
  //@ assert n > 5 ==> n > 3;
  //@ assert (i == 10) <==> !\false;
  if (n > 0) //@ assert n >= 1;
    i = 0;
  else
    i = 1;
  //@ assert i <= 1;
  if (i > 1) {
    //@ assert \false;
  }
}
