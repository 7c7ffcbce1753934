#include "cli/trial_read.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "formats/h5_reader.h"
#include "formats/h5_trailer.h"

/* Opening reads no arrays, so a sound file needs a small part of this. */
enum { CPU_SECONDS = 4 };

static void open_and_exit(const char *path) {
  (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
  (void)setrlimit(RLIMIT_CPU, &(struct rlimit){CPU_SECONDS, CPU_SECONDS});
  (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  const int nowhere = open("/dev/null", O_WRONLY);
  if (nowhere >= 0) (void)dup2(nowhere, STDERR_FILENO);
  struct mill_reader *reader;
  struct mill_error error;
  (void)mill_reader_open(path, &reader, &error); /* the parent will meet the same failure, and report it */
  mill_reader_free(reader);
  _exit(0);
}

enum mill_status mill_trial_read(const char *path, struct mill_error *error) {
  const pid_t child = mill_trailer_lacking(path) ? fork() : -1;
  if (child == 0) open_and_exit(path);
  int outcome = 0;
  while (child > 0 && waitpid(child, &outcome, 0) < 0 && errno == EINTR) {
  }
  if (outcome == 0) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT,
                   "%s is damaged, and HDF5 cannot read it: copy it again, or repeat the run", path);
}
