#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

static pthread_mutex_t shared = PTHREAD_MUTEX_INITIALIZER;

int main(void) {
  pthread_mutex_t own = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&own);
  pthread_mutex_lock(&shared);

  sigset_t blocked, before;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  sigprocmask(SIG_BLOCK, &blocked, &before);
  sigprocmask(SIG_SETMASK, &before, NULL);
  struct sigaction action;
  action.sa_handler = SIG_IGN;
  action.sa_flags = 0;
  sigemptyset(&action.sa_mask);
  sigaction(SIGINT, &action, NULL);

  struct timespec delay;
  delay.tv_sec = delay.tv_nsec = 1;
  nanosleep(&delay, NULL);
  struct pollfd watched[3];
  for (int i = 0; i < 3; i++) watched[i].fd = i, watched[i].events = POLLIN;
  poll(watched, 3, 0);

  struct sockaddr_in address;
  address.sin_family = AF_INET;
  address.sin_port = address.sin_addr.s_addr = 0;
  bind(3, (struct sockaddr *)&address, sizeof address);
  fd_set ready;
  FD_ZERO(&ready);
  FD_SET(3, &ready);
  select(4, &ready, NULL, NULL, NULL);
  open("log", O_CREAT | O_WRONLY, 0600);
  open("log", O_RDONLY | O_DIRECTORY);

  void *block = malloc(8), *mapping = mmap(NULL, 8192, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  free(block);
  if (mapping != MAP_FAILED) munmap(mapping, 8192);

  struct addrinfo *answer;
  if (getaddrinfo("localhost", "80", NULL, &answer) != 0) return 1;
  for (struct addrinfo *each = answer; each; each = each->ai_next) connect(3, each->ai_addr, each->ai_addrlen);
  return answer->ai_family == AF_INET6 && ((struct sockaddr_in6 *)answer->ai_addr)->sin6_scope_id != 0;
}
