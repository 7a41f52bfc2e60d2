#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int in(void);
int a[2], b[2];
int main(void) { int *volatile v; int *p = a + 2, *q = b;
 assert(p != q); // FAILS
}
