/* The one way in for text files: a line at a time, as UTF-8, however the file was saved (UTF-8 with or
 * without a byte-order mark, UTF-16, Windows-1252 or -1251; LF, CRLF or CR; no final newline). */
#ifndef MILL_TEXT_LINES_H
#define MILL_TEXT_LINES_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum { MILL_MEBIBYTE = 1 << 20, MILL_LINE_MAX_MIB = 4 };

struct mill_lines;

/* A file of more than `max_mib` is refused. `path` must outlive the reader. */
enum mill_status mill_lines_open(const char *path, int max_mib, struct mill_lines **opened,
                                 struct mill_error *error);
/* The same for bytes in memory, which must outlive the reader; `name` stands for the file in messages. */
enum mill_status mill_lines_open_bytes(const void *bytes, size_t size, const char *name, int max_mib,
                                       struct mill_lines **opened, struct mill_error *error);
void mill_lines_close(struct mill_lines *lines);

/* The next line without its end, or NULL past the last. The caller may change it, until the next call. */
enum mill_status mill_lines_next(struct mill_lines *lines, char **line, struct mill_error *error);
/* Makes the line that was just given, unchanged, the next one. */
void mill_lines_put_back(struct mill_lines *lines, char *line);
/* Passes over lines, such as a heading that the user wants left out. Refuses a file that ends first. */
enum mill_status mill_lines_skip(struct mill_lines *lines, int count, struct mill_error *error);
/* For a file that has just been opened: where this ASCII text stands in its first 1,024 characters, or -1. */
int mill_lines_find(const struct mill_lines *lines, const char *text);
/* From now on a NUL is read as a space, for formats that end their words so. */
void mill_lines_allow_nul(struct mill_lines *lines);
/* The next bytes as they are, for formats that mix text and binary. Refuses a file that ends first. */
enum mill_status mill_lines_raw(struct mill_lines *lines, void *bytes, size_t count,
                                struct mill_error *error);

const char *mill_lines_name(const struct mill_lines *lines);
int mill_lines_number(const struct mill_lines *lines); /* of the last line given, from 1 */
/* The sum of the bytes of all lines given so far, with their ends. */
unsigned long mill_lines_byte_sum(const struct mill_lines *lines);

/* Words a message as "FILE:LINE: ...", for the last line given. */
void mill_lines_blame(const struct mill_lines *lines, struct mill_error *error, const char *format, ...)
    MILL_PRINTF(3);
#define MILL_REFUSE_LINE(lines, error, ...) (mill_lines_blame(lines, error, __VA_ARGS__), MILL_BAD_INPUT)

/* The path of a file named in the file `owner`: relative to its folder, with Windows' backslashes turned.
 * The caller frees it; NULL when out of memory. */
char *mill_file_beside(const char *owner, const char *named);

#endif
