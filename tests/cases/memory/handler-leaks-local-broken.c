// OPTIONS: --interrupt isr
int *kept;
void isr(void) {
  int own = 1;
  kept = &own;
}
int main(void) {
  int *seen = kept;
  if (seen) return *seen; // FAILS lifetime
}
