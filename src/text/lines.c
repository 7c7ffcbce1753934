#include "text/lines.h"

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "text/buffer.h"
#include "text/encoding.h"

enum { BLOCK = 1 << 16, PEEK = 1024, DOS_END_OF_FILE = 0x1a };

struct mill_lines {
  const char *name;
  FILE *file;                    /* NULL for bytes in memory */
  unsigned char *block;          /* [BLOCK], for a file */
  const unsigned char *at, *end; /* what is at hand and not yet used */
  size_t size;                   /* bytes taken in so far */
  unsigned long byte_sum;        /* of the lines given so far */
  int max_mib, number, read_errno;
  enum mill_encoding encoding;
  struct mill_decoder decoder;
  struct mill_buffer raw, decoded;
  char *put_back;
  bool nul_is_space;
};

static bool too_large(const struct mill_lines *lines) {
  return lines->size > (size_t)lines->max_mib * MILL_MEBIBYTE;
}

/* Whether a byte is at hand. Blocks are even, so a UTF-16 unit never straddles two. */
static bool fill(struct mill_lines *lines) {
  if (lines->at < lines->end) return true;
  if (!lines->file || too_large(lines) || lines->read_errno) return false;
  const size_t count = fread(lines->block, 1, BLOCK, lines->file);
  if (ferror(lines->file)) lines->read_errno = errno;
  lines->at = lines->block;
  lines->end = lines->block + count;
  lines->size += count;
  return count > 0;
}

static enum mill_status read_status(const struct mill_lines *lines, struct mill_error *error) {
  char reason[128] = "";
  if (too_large(lines))
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s: the file is larger than the limit of %d MiB", lines->name,
                     lines->max_mib);
  if (!lines->read_errno) return MILL_OK;
  (void)strerror_r(lines->read_errno, reason, sizeof reason);
  return MILL_FAIL(error, MILL_BAD_INPUT, "%s: cannot be read: %s", lines->name, reason);
}

static enum mill_status start(struct mill_lines *lines, struct mill_lines **opened,
                              struct mill_error *error) {
  const bool any = fill(lines);
  enum mill_status status = read_status(lines, error);
  const char *format =
      any ? mill_binary_format(lines->at, (size_t)(lines->end - lines->at), lines->name) : NULL;
  if (format) status = MILL_FAIL(error, MILL_BAD_INPUT, "%s: not a text file but %s", lines->name, format);
  if (status != MILL_OK) {
    mill_lines_close(lines);
    return status;
  }
  if (any) lines->at += mill_encoding_detect(lines->at, (size_t)(lines->end - lines->at), &lines->encoding);
  *opened = lines;
  return MILL_OK;
}

enum mill_status mill_lines_open(const char *path, int max_mib, struct mill_lines **opened,
                                 struct mill_error *error) {
  *opened = NULL;
  struct mill_lines *lines = malloc(sizeof *lines + BLOCK);
  if (!lines) return MILL_OUT_OF_MEMORY(error);
  *lines = (struct mill_lines){.name = path, .max_mib = max_mib, .block = (unsigned char *)(lines + 1)};
  lines->at = lines->end = lines->block;
  lines->file = fopen(path, "rb");
  struct stat facts;
  if (!lines->file)
    lines->read_errno = errno;
  else if (fstat(fileno(lines->file), &facts) == 0 && facts.st_size > (off_t)max_mib * MILL_MEBIBYTE)
    lines->size = (size_t)facts.st_size;
  return start(lines, opened, error);
}

enum mill_status mill_lines_open_bytes(const void *bytes, size_t size, const char *name, int max_mib,
                                       struct mill_lines **opened, struct mill_error *error) {
  *opened = NULL;
  struct mill_lines *lines = malloc(sizeof *lines);
  if (!lines) return MILL_OUT_OF_MEMORY(error);
  const unsigned char *first = bytes;
  *lines =
      (struct mill_lines){.name = name, .max_mib = max_mib, .size = size, .at = first, .end = first + size};
  return start(lines, opened, error);
}

void mill_lines_close(struct mill_lines *lines) {
  if (!lines) return;
  if (lines->file) (void)fclose(lines->file);
  mill_decoder_free(&lines->decoder);
  mill_buffer_free(&lines->raw);
  mill_buffer_free(&lines->decoded);
  free(lines);
}

static int unit_size(const struct mill_lines *lines) {
  return lines->encoding == MILL_BYTES ? 1 : 2;
}

/* The first LF, CR or NUL at hand, or the end of what is at hand. */
static const unsigned char *find_break(const struct mill_lines *lines) {
  const unsigned char *at = lines->at;
  if (lines->encoding == MILL_BYTES) {
    while (at < lines->end && (*at > '\r' || (*at != '\n' && *at != '\r' && *at)))
      at++;
    return at;
  }
  for (; at + 1 < lines->end; at += 2) {
    const unsigned unit = mill_encoding_unit(lines->encoding, at);
    if (unit == '\n' || unit == '\r' || unit == 0) return at;
  }
  return lines->end;
}

static bool skip_unit(struct mill_lines *lines, unsigned unit) {
  if (!fill(lines) || lines->end - lines->at < unit_size(lines)) return false;
  if (mill_encoding_unit(lines->encoding, lines->at) != unit) return false;
  lines->at += unit_size(lines);
  lines->byte_sum += unit;
  return true;
}

static enum mill_status gather_line(struct mill_lines *lines, struct mill_error *error) {
  lines->raw.length = 0;
  for (bool ended = false; !ended && fill(lines);) {
    const unsigned char *stop = find_break(lines);
    if (lines->raw.length + (size_t)(stop - lines->at) > (size_t)MILL_LINE_MAX_MIB * MILL_MEBIBYTE)
      return MILL_REFUSE_LINE(lines, error, "the line is longer than the limit of %d MiB", MILL_LINE_MAX_MIB);
    mill_buffer_add(&lines->raw, (const char *)lines->at, (size_t)(stop - lines->at));
    if (lines->raw.out_of_memory) return MILL_OUT_OF_MEMORY(error);
    for (; lines->at < stop; lines->at++)
      lines->byte_sum += *lines->at;
    ended = stop < lines->end;
    if (!ended || !lines->nul_is_space || !skip_unit(lines, 0)) continue;
    mill_buffer_text(&lines->raw, " ");
    ended = false;
  }
  if (skip_unit(lines, 0))
    return MILL_REFUSE_LINE(lines, error, "found a NUL byte: %s",
                            lines->number == 1
                                ? "this is not a text file; export the data as CSV or plain text"
                                : "the file is damaged, or is not text");
  (void)skip_unit(lines, '\r');
  (void)skip_unit(lines, '\n');
  return read_status(lines, error);
}

enum mill_status mill_lines_next(struct mill_lines *lines, char **line, struct mill_error *error) {
  *line = lines->put_back;
  lines->put_back = NULL;
  if (*line) return MILL_OK;
  if (!fill(lines)) return read_status(lines, error);
  lines->number++;
  MILL_TRY(gather_line(lines, error));
  struct mill_buffer *text = &lines->raw;
  if (lines->encoding != MILL_BYTES || !mill_is_utf8(text->text)) {
    text = &lines->decoded;
    text->length = 0;
    mill_decoder_add(&lines->decoder, lines->encoding, lines->raw.text, lines->raw.length, text);
    if (text->out_of_memory) return MILL_OUT_OF_MEMORY(error);
  }
  if (text->length > 0 && text->text[text->length - 1] == DOS_END_OF_FILE) text->text[--text->length] = '\0';
  *line = text->text;
  return MILL_OK;
}

void mill_lines_put_back(struct mill_lines *lines, char *line) {
  lines->put_back = line;
}

enum mill_status mill_lines_skip(struct mill_lines *lines, int count, struct mill_error *error) {
  for (int i = 0; i < count; i++) {
    char *line = NULL;
    MILL_TRY(mill_lines_next(lines, &line, error));
    if (!line)
      return MILL_FAIL(error, MILL_BAD_INPUT, "%s: cannot skip %d lines of %d", lines->name, count, i);
  }
  return MILL_OK;
}

int mill_lines_find(const struct mill_lines *lines, const char *text) {
  const ptrdiff_t size = unit_size(lines), units = (lines->end - lines->at) / size;
  for (int i = 0; i < PEEK && i < units; i++) {
    int k = 0;
    while (text[k] && i + k < units &&
           mill_encoding_unit(lines->encoding, lines->at + (i + k) * size) == (unsigned)text[k])
      k++;
    if (!text[k]) return i;
  }
  return -1;
}

void mill_lines_allow_nul(struct mill_lines *lines) {
  lines->nul_is_space = true;
}

enum mill_status mill_lines_raw(struct mill_lines *lines, void *bytes, size_t count,
                                struct mill_error *error) {
  for (unsigned char *to = bytes; count > 0; count--) {
    if (!fill(lines)) {
      MILL_TRY(read_status(lines, error));
      return MILL_REFUSE_LINE(lines, error, "the file ends inside %s",
                              lines->number ? "the binary data after this line" : "its binary data");
    }
    *to++ = *lines->at++;
  }
  return MILL_OK;
}

const char *mill_lines_name(const struct mill_lines *lines) {
  return lines->name;
}

int mill_lines_number(const struct mill_lines *lines) {
  return lines->number;
}

unsigned long mill_lines_byte_sum(const struct mill_lines *lines) {
  return lines->byte_sum;
}

void mill_lines_blame(const struct mill_lines *lines, struct mill_error *error, const char *format, ...) {
  char cause[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (lines->number == 0)
    mill_error_set(error, "%s: %s", lines->name, cause);
  else
    mill_error_set(error, "%s:%d: %s", lines->name, lines->number, cause);
}

char *mill_file_beside(const char *owner, const char *named) {
  struct mill_buffer path = {0};
  const char *slash = strrchr(owner, '/');
  if (slash && named[0] != '/') mill_buffer_add(&path, owner, (size_t)(slash + 1 - owner));
  for (const char *at = named; *at; at++)
    mill_buffer_add(&path, *at == '\\' ? "/" : at, 1);
  return mill_buffer_take(&path);
}
