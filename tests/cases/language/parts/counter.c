static int hidden = 2;
int tentative = 3;
int sized_elsewhere[4];
int other_hidden(void) { return hidden; }
__attribute__((weak)) int defaults[4];
