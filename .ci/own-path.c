/* Lets a program under qemu-user start itself, where the kernel cannot run its machine code.
 *
 * .ci/arm preloads this. The program then takes OWN_PATH for its own path, and that is a script
 * which starts it under qemu-user.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The program's children, such as the shell, are for another processor than this library. */
__attribute__((constructor)) static void spare_children(void) { unsetenv("LD_PRELOAD"); }

ssize_t readlink(const char *link, char *target, size_t room) {
  if (strcmp(link, "/proc/self/exe") != 0) {
    return readlinkat(AT_FDCWD, link, target, room);
  }
  const char *path = getenv("OWN_PATH");
  size_t length = strnlen(path, room);
  memcpy(target, path, length);
  return (ssize_t)length;
}
