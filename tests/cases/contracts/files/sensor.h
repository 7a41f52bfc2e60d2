/*@ assigns \nothing;
    ensures 0 <= \result < 16; */
int read_channel(void);

/*@ requires \valid(out + (0 .. 15)); */
void sample(char* out);
