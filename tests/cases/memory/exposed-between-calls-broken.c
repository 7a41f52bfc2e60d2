// The third call looks like the second, but outside code can now write the object.
#include <assert.h>
int input(void);
extern int *outside_pointer;
void outside(void);
void look(const int *);
int object;
void work(void) {
  for (int i = 0; i < 30; i++) input();
  outside();
}
int main(void) {
  look(&object);
  object = 0;
  work();
  object = 0;
  work();
  outside_pointer = &object;
  outside();
  object = 0;
  work();
  assert(object == 0); // FAILS assertion
}
