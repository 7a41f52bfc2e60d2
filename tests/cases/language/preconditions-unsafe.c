static int table[8];
//@ requires 0 <= index < 8;
int look_up(int index) {
  return table[index];  // FAILS bounds
}
int careless(void) { return look_up(8); }
