#include "formats/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/units.h"
#include "text/buffer.h"

/* A path that can never work is the user's mistake; a full or failing disk is not. */
static enum mill_status cannot_write(const char *path, int cause, struct mill_error *error) {
  const bool mistaken = cause == EISDIR || cause == ENOTDIR || cause == ENAMETOOLONG;
  return MILL_FAIL(error, mistaken ? MILL_BAD_INPUT : MILL_FAILED, "cannot write %s: %s", path,
                   strerror(cause));
}

/* Returns 0, or why the first missing folder could not be made. */
static int make_folders(char *path) {
  int cause = 0;
  for (char *slash = strchr(path + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (access(path, F_OK) != 0 && mkdir(path, 0777) != 0 && errno != EEXIST) cause = errno;
    *slash = '/';
  }
  return cause;
}

static char *temporary_name(const char *path, int attempt) {
  struct mill_buffer name = {0};
  mill_buffer_print(&name, "%s.%ld-%d.tmp", path, (long)getpid(), attempt);
  return mill_buffer_take(&name);
}

char *mill_output_temporary(const char *path) {
  char *real = realpath(path, NULL), *name = temporary_name(real ? real : path, 0);
  free(real);
  return name;
}

/* The name is unique among threads, and among the nodes of a cluster too. Returns 0 or the cause. */
static int create_temporary(struct mill_output *output, const struct stat *earlier) {
  int file = -1;
  for (int attempt = 0; file < 0; attempt++) {
    free(output->temporary);
    output->temporary = temporary_name(output->path, attempt);
    if (!output->temporary) return ENOMEM;
    file = open(output->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno != EEXIST) return errno;
  }
  if (earlier) (void)fchmod(file, earlier->st_mode & 0777);
  output->stream = fdopen(file, "w");
  if (output->stream) return 0;
  close(file);
  unlink(output->temporary);
  return ENOMEM;
}

static int open_stream(const char *path, struct mill_output *output) {
  const bool standard = strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
  struct stat earlier;
  const bool exists = !standard && stat(path, &earlier) == 0;
  const bool regular = exists && S_ISREG(earlier.st_mode);
  /* Through a symbolic link it is the file that is replaced, not the link. */
  output->path = regular ? realpath(path, NULL) : strdup(standard ? "standard output" : path);
  if (!output->path) return errno;
  if (standard || (exists && !regular)) {
    output->stream = standard ? stdout : fopen(path, "w");
    return output->stream ? 0 : errno;
  }
  if (path[strlen(path) - 1] == '/') return EISDIR;
  if (exists && access(path, W_OK) != 0) return errno;
  const int cause = make_folders(output->path);
  return cause ? cause : create_temporary(output, exists ? &earlier : NULL);
}

static void release(struct mill_output *output) {
  free(output->path);
  free(output->temporary);
  *output = (struct mill_output){0};
}

enum mill_status mill_output_open(const struct mill_target *target, struct mill_output *output,
                                  struct mill_error *error) {
  const char *path = target->path;
  *output = (struct mill_output){.target = *target};
  if (!*path) return MILL_FAIL(error, MILL_BAD_INPUT, "the name of the file to write is empty");
  bool keep;
  MILL_TRY(mill_overwrite_check(target, &keep, error));
  const int cause = open_stream(path, output);
  if (output->stream) return MILL_OK;
  release(output);
  return cannot_write(path, cause, error);
}

/* Returns 0 or the cause. The data reach the disk before the name does, or a crash could leave neither file.
 */
static int close_stream(const struct mill_output *output, bool keep, bool *markable) {
  int cause = 0;
  if (fflush(output->stream) != 0 || ferror(output->stream)) cause = errno ? errno : EIO;
  if (keep && !cause && output->temporary && output->target.kind == MILL_FILE_EXPORT)
    *markable = mill_export_mark(fileno(output->stream));
  if (keep && !cause && output->temporary && fsync(fileno(output->stream)) != 0 && errno != EINVAL)
    cause = errno;
  if (output->stream != stdout && fclose(output->stream) != 0 && !cause) cause = errno;
  return cause;
}

static bool same_bytes(const char *first, const char *second) {
  FILE *a = fopen(first, "rb"), *b = fopen(second, "rb");
  bool same = a && b;
  for (int byte = 0; same && byte != EOF;) {
    byte = getc_unlocked(a);
    same = byte == getc_unlocked(b);
  }
  if (a) (void)fclose(a);
  if (b) (void)fclose(b);
  return same;
}

/* Numbered as by cp --backup. Where files cannot be marked as ours, every export would get a backup, so only
 * the last is kept. */
static int keep_earlier(const struct mill_output *output, bool markable) {
  if (same_bytes(output->path, output->temporary)) return 0;
  char name[4200];
  int number = 1;
  do
    (void)snprintf(name, sizeof name, "%s.~%d~", output->path, number++);
  while (markable && access(name, F_OK) == 0);
  if (rename(output->path, name) != 0) return errno;
  if (output->target.notes)
    mill_result_warn(output->target.notes,
                     "%s had no checksum to show that it was unedited, so it is kept as %s.",
                     output->target.path, name);
  return 0;
}

enum mill_status mill_output_close(struct mill_output *output, enum mill_status status,
                                   struct mill_error *error) {
  bool markable = true, keep = false;
  int cause = close_stream(output, status == MILL_OK, &markable);
  if (status == MILL_OK && !cause && output->temporary) {
    status =
        mill_overwrite_check(&output->target, &keep, error); /* again, since the work may have been long */
    if (status == MILL_OK && keep) cause = keep_earlier(output, markable);
    if (status == MILL_OK && !cause && rename(output->temporary, output->path) != 0) cause = errno;
  }
  if (status == MILL_OK && cause) status = cannot_write(output->path, cause, error);
  if (status != MILL_OK && output->temporary) unlink(output->temporary);
  release(output);
  return status;
}

enum mill_status mill_output_case(const struct mill_target *target, const char *text,
                                  struct mill_error *error) {
  struct mill_target known = *target;
  known.known_text = text;
  struct mill_output output;
  MILL_TRY(mill_output_open(&known, &output, error));
  fputs(text, output.stream);
  const size_t length = strlen(text);
  if (output.temporary && length > 0 && text[length - 1] == '\n')
    fprintf(output.stream, "%s\n", mill_case_mark(target->command, text).text);
  return mill_output_close(&output, MILL_OK, error);
}

enum mill_status mill_output_room(const char *path, double bytes, const char *advice,
                                  struct mill_error *error) {
  struct statvfs disk;
  /* Some network and user-space file systems report no size at all. */
  if (statvfs(path, &disk) != 0 || disk.f_blocks == 0) return MILL_OK;
  const double room = (double)disk.f_bavail * (double)disk.f_frsize;
  if (bytes <= room) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT, "the result would take about %s, but its disk has %s free: %s",
                   mill_size_text(bytes).text, mill_size_text(room).text, advice);
}
