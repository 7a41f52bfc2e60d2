// The sieve of Eratosthenes.
int read_int(void);
enum { MAX = 10000 };

int main(void) {
  static char is_composite[MAX + 1];
  int limit = read_int(), primes = 0;
  if (limit > MAX) return 0;
  for (int i = 2; i <= limit; i++) {
    if (is_composite[i]) continue;
    primes++;
    for (int multiple = i * i; multiple <= limit; multiple += i) is_composite[multiple] = 1;
  }
  return primes;
}
