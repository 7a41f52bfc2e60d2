#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <netdb.h>
#include <regex.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>
#include <wchar.h>
int input(void);
struct user { char name[8]; wchar_t label[2]; char rows[2][4]; };
static struct user user;
static void buffer_output(void) {
  char buffer[BUFSIZ];
  setbuf(stdout, buffer);  // FAILS lifetime: it is flushed at the exit
}
int main(void) {
  char text[8] = "abc", unset[4];
  struct stat record;
  regex_t pattern;
  struct addrinfo *list;
  DIR *folder = opendir(".");
  FILE *file = tmpfile();
  if (!folder || !file) return 0;
  switch (input()) {
    case 0: fclose((FILE *)folder); break;  // FAILS bounds
    case 1: free(file); break;  // FAILS lifetime
    case 2: {
      struct dirent *entry = readdir(folder);
      closedir(folder);
      return entry && entry->d_ino;  // FAILS lifetime
    }
    case 3: fclose(stdin); return getchar();  // FAILS undefined
    case 4: stat("absent", &record); return record.st_mode;  // FAILS uninitialized
    case 5: return write(1, unset, 4);  // FAILS uninitialized
    case 6: snprintf(user.name, 12, "%d", input()); break;  // FAILS undefined
    case 7: strcat(strcpy(user.name, "ab"), "c"), strcpy(user.name + 6, "cd"); break;  // FAILS undefined
    case 8: wcscpy(user.label, L"ab"); break;  // FAILS undefined
    case 9: strcpy(user.rows[0], "abcd"); break;  // FAILS undefined
    case 10: strcpy(text, text + 1); break;  // FAILS undefined
    case 11: hsearch((ENTRY){text, NULL}, FIND); break;  // FAILS unsupported
    case 12: execl("/bin/true", "true", text); break;  // FAILS bounds
    case 13: if (regcomp(&pattern, "a", 0) == 0) regfree(&pattern), regexec(&pattern, "a", 0, NULL, 0); break;  // FAILS lifetime
    case 14: {
      char *view = mmap(NULL, 16, PROT_READ, MAP_PRIVATE, 0, 0);
      if (view != MAP_FAILED) view[0] = 1;  // FAILS bounds
      break;
    }
    case 15:
      if (getaddrinfo("host", NULL, NULL, &list) != 0) break;
      freeaddrinfo(list);
      return list->ai_family;  // FAILS lifetime
    case 16: {
      char *name = strdup("tool");
      openlog(name, 0, LOG_USER), free(name);
      syslog(LOG_INFO, "up");  // FAILS lifetime
      break;
    }
    case 17: buffer_output();
  }
}
