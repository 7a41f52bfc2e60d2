// The library reads what it is given, and some of what it gives is smaller or less writable than it looks.
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <termios.h>
#include <time.h>
#include <wchar.h>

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

static void hand_over_unset_settings(void) {
  pthread_mutex_t mutex;
  pthread_mutexattr_t attributes;
  struct addrinfo hints, *answer;
  struct sockaddr_in address;
  struct termios terminal;
  fd_set ready;
  mbstate_t state;
  int option;
  hints.ai_family = address.sin_family = AF_INET;
  if (input()) pthread_mutex_init(&mutex, &attributes);                // FAILS uninitialized
  if (input()) getaddrinfo("localhost", NULL, &hints, &answer);        // FAILS uninitialized
  if (input()) bind(3, (struct sockaddr *)&address, sizeof address);   // FAILS uninitialized
  if (input()) setsockopt(3, SOL_SOCKET, 2, &option, sizeof option);   // FAILS uninitialized
  if (input()) tcsetattr(0, TCSANOW, &terminal);                       // FAILS uninitialized
  if (input()) select(1, &ready, NULL, NULL, NULL);                    // FAILS uninitialized
  if (input()) mbrlen("a", 1, &state);                                 // FAILS uninitialized
  if (input()) open("log", O_CREAT | O_WRONLY);                        // FAILS undefined
}

static void put_local(void) {
  char setting[] = "A=1";
  putenv(setting);
}

int main(void) {
  hand_over_unset();
  hand_over_unset_settings();
  if (input()) put_local(), system("true");  // FAILS lifetime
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

  // Advice is for whole pages.
  int *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) return 1;
  page[9] = 1;
  madvise(page, 4, MADV_DONTNEED);
  if (input()) return 1 / page[9];  // FAILS division

  struct addrinfo *answer;
  struct sockaddr_storage address;
  if (getaddrinfo("localhost", "80", NULL, &answer) != 0) return 1;
  memcpy(&address, answer->ai_addr, answer->ai_addrlen);  // HOLDS
  memcpy(&address, answer->ai_addr, sizeof address);      // FAILS bounds
}
