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
  for (struct node *at = head; at; at = at->next) hits[at->slot] = 1;
}
