/* Powers of three by repeated multiplication. */
int integer_power(void) {
  int power = 1;
  for (int exponent = 0; exponent < 12; exponent++) power *= 3;
  return power;
}
