#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int in(void);
int main(void) { const char *p = "abc", *q = "abc";
 assert(p != q); // FAILS
}
