// Open addressing with linear probing.
int read_int(void);
enum { CAPACITY = 61 };

struct entry {
  int used;
  unsigned key;
  int value;
};
static struct entry table[CAPACITY];

static struct entry *slot_for(unsigned key) {
  unsigned at = key * 2654435761u % CAPACITY;
  for (int probes = 0; probes < CAPACITY; probes++) {
    if (!table[at].used || table[at].key == key) return &table[at];
    if (++at == CAPACITY) at = 0;
  }
  return 0;
}

int main(void) {
  while (read_int()) {
    unsigned key = (unsigned)read_int();
    struct entry *slot = slot_for(key);
    if (!slot) return 1;
    slot->used = 1;
    slot->key = key;
    slot->value = read_int();
  }
  return 0;
}
