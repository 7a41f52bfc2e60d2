extern int choice(void);

int main(void) {
  int order[5000], pair[2], count = choice(), flag;
  if (count < 1 || count > 4000) return 0;
  for (int i = 0; i < count; i++) order[i] = 1;
  pair[1] = 0;
  flag = order[count - 1];
  return flag + pair[1];
}
