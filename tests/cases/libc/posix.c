#include <dirent.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <pthread.h>
#include <pwd.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
static const char *const months[12] = {"Jan"};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int serve(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(80)}, peer;
  socklen_t length = sizeof peer;
  int on = 1, server = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(server, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (bind(server, (struct sockaddr *)&address, sizeof address) != 0 || listen(server, 1) != 0) return -1;
  fcntl(server, F_SETFL, O_NONBLOCK);
  return accept(server, (struct sockaddr *)&peer, &length) < 0 ? -1 : ntohs(peer.sin_port);
}
static void list(void) {
  DIR *folder = opendir(".");
  if (!folder) return;
  struct stat record;
  for (struct dirent *entry; (entry = readdir(folder));)
    if (stat(entry->d_name, &record) == 0 && S_ISDIR(record.st_mode)) puts(entry->d_name);
  closedir(folder);
}
static int matches(const char *text) {
  regex_t pattern;
  regmatch_t found[2];
  if (regcomp(&pattern, "a(b*)", REG_EXTENDED) != 0) return 0;
  int end = regexec(&pattern, text, 2, found, 0) == 0 ? found[0].rm_eo : 0;
  regfree(&pattern);
  return end;
}
int main(void) {
  struct timespec now;
  struct tm when;
  struct winsize size;
  int status;
  clock_gettime(CLOCK_MONOTONIC, &now);
  pthread_mutex_lock(&lock);
  if (localtime_r(&now.tv_sec, &when) && months[when.tm_mon]) list();
  pthread_mutex_unlock(&lock);
  struct passwd *user = getpwuid(getuid());
  if (user) matches(user->pw_name);
  if (ioctl(1, TIOCGWINSZ, &size) == 0) printf("%d\n", size.ws_col);
  return wait(&status) > 0 && WIFEXITED(status) ? serve() : 0;
}
