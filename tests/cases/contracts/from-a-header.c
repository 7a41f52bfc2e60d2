// OPTIONS: --contracts files/sensor.h
int read_channel(void);
void sample(char *counts) { counts[read_channel()] = 1; }  // HOLDS
