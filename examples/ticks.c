static unsigned ticks;

void on_tick(void) { ticks++; }

int main(void) { return ticks > 100; }
