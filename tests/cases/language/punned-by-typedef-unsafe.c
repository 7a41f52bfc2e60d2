// A typedef may raise the alignment of a type, and a pointer to it needs no cast.
typedef int wide __attribute__((aligned(16)));
static _Alignas(16) int numbers[8];

int main(void) {
  wide *second = numbers + 1;
  return *second;  // FAILS undefined
}
