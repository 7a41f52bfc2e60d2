// OPTIONS: --entry look_up
static const int table[8] = {1, 2, 3};
/*@ requires 0 <= index < 8;
    requires scale > 0; */
int look_up(int index, int scale) { return table[index] / scale; }
