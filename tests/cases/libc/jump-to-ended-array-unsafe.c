// A jump may not return to the scope of a variable-length array that has ended.
#include <setjmp.h>

static jmp_buf inside;

int main(int count, char **arguments) {
  {
    char marks[count];
    marks[0] = 1;
    if (setjmp(inside)) return marks[0];
  }
  longjmp(inside, 1);  // FAILS undefined
}
