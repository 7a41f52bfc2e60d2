// The loop writes one element more than the contract gives.
/*@ requires n >= 0;
    requires \valid(out + (0 .. n - 1)); */
void clear(int *out, int n) {
  for (int i = 0; i <= n; i++)  // FAILS overflow
    out[i] = 0;  // FAILS
}
