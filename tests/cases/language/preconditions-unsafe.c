static int table[8];
//@ requires 0 <= index < 8;
int look_up(int index) {
  return table[index];
}
int careless(void) { return look_up(8); }  // FAILS contract
