#include <assert.h>
#include <stdlib.h>

extern int choice(void);

struct node {
  int slot;
  struct node *next;
};

int hits[8];

int main(void) {
  struct node *head = NULL, *first = NULL;
  while (choice()) {
    struct node *node = malloc(sizeof *node);
    if (!node) exit(1);
    node->slot = choice() & 7;
    node->next = head;
    head = node;
    if (!first) first = node;
  }
  if (!head || !first) return 0;
  first->slot = 8;
  head->slot = 0;
  if (choice()) hits[first->slot] = 1;  // FAILS bounds
  if (choice()) assert(first == head);  // FAILS assertion
  return head->next->slot;              // FAILS null
}
