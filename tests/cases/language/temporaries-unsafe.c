struct row { int cells[2]; };
static struct row make(void) { return (struct row){{1, 2}}; }
static int first(const int *cells) { return cells[0]; }
int main(void) {
  int sum = first(make().cells) + make().cells[1];
  int *kept = make().cells;
  return *kept == sum;  // FAILS lifetime
}
