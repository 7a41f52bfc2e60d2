/* The paper's Listing 2, with its loop head just after the guard, where the paper draws its polyhedra. */
int main(void) {
  int i = 1, j = 0;
  do {
    j += i;
    i++;
  } while (i <= 5);
  return j;
}
