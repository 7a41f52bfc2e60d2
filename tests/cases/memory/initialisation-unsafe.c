extern int choice(void);

int main(void) {
  int order[5000], pair[2], count = choice(), flag;
  if (count < 1 || count > 4000) return 0;
  for (int i = 0; i < count; i++) order[i] = 1;
  pair[1] = 0;
  if (choice()) flag = order[count];  // FAILS uninitialized
  if (choice()) flag = pair[0];       // FAILS uninitialized
  return flag;                        // FAILS uninitialized
}
