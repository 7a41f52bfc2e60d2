#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int in(void);
static int walk(int *p, int n) { int *keep[2] = {p, p}; if (n > 0) walk(p, n - 1); else { free(p); return 0; }
 return *keep[n & 1]; // FAILS lifetime
}
int main(void) { int *p = calloc(1, 4); if (!p) return 0; return walk(p, 1); }
