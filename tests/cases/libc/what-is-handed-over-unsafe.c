// The library reads what it is given, and some of what it gives is smaller or less writable than it looks.
#include <netdb.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

int input(void);

static void hand_over_unset(void) {
  pthread_mutex_t mutex;
  sem_t semaphore;
  sigset_t signals;
  struct sigaction action;
  struct timespec delay;
  struct pollfd watched;
  struct tm date;
  action.sa_handler = SIG_IGN;
  delay.tv_sec = watched.fd = 0;
  date.tm_sec = date.tm_min = date.tm_hour = date.tm_mday = date.tm_mon = date.tm_year = 1;
  if (input()) pthread_mutex_lock(&mutex);        // FAILS uninitialized
  if (input()) sem_post(&semaphore);              // FAILS uninitialized
  if (input()) sigaddset(&signals, SIGINT);       // FAILS uninitialized
  if (input()) sigaction(SIGINT, &action, NULL);  // FAILS uninitialized
  if (input()) nanosleep(&delay, NULL);           // FAILS uninitialized
  if (input()) poll(&watched, 1, 0);              // FAILS uninitialized
  if (input()) mktime(&date);                     // FAILS uninitialized
}

int main(void) {
  hand_over_unset();
  pthread_t thread;
  void *(*none)(void *) = NULL;
  if (input()) atexit(NULL);                               // FAILS undefined
  if (input()) pthread_create(&thread, NULL, none, NULL);  // FAILS undefined
  if (input()) strerror(2)[0] = 0;                         // FAILS bounds

  struct {
    char name[4];
    int is_admin;
  } user = {0};
  sscanf("abcdef", "%s", user.name);  // FAILS undefined

  void *mapping = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping != MAP_FAILED && input()) free(mapping);  // FAILS undefined

  struct addrinfo *answer;
  struct sockaddr_storage address;
  if (getaddrinfo("localhost", "80", NULL, &answer) != 0) return 1;
  memcpy(&address, answer->ai_addr, answer->ai_addrlen);  // HOLDS
  memcpy(&address, answer->ai_addr, sizeof address);      // FAILS bounds
}
