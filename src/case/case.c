#include "case/case.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "case/node.h"
#include "text/words.h"

/* Closes the lines. */
static enum mill_status read_lines(struct mill_lines *lines, bool lenient, struct mill_case **read,
                                   struct mill_error *error) {
  struct mill_case *settings = calloc(1, sizeof *settings);
  enum mill_status status = MILL_OK;
  if (!settings || !mill_case_add_file(settings, strdup(mill_lines_name(lines))))
    status = MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    settings->top = (struct mill_node){.key = &mill_key_top, .type = MILL_KEY_GROUP};
    settings->lenient = lenient;
    status = mill_parse_case(settings, lines, error);
  }
  mill_lines_close(lines);
  if (status == MILL_OK) status = mill_case_convert_named(settings, error);
  if (status == MILL_OK) status = mill_case_expand(settings, error);
  if (status == MILL_OK)
    *read = settings;
  else
    mill_case_free(settings);
  return status;
}

static bool is_named_as_data(const char *path) {
  static const char *const endings[] = {".csv", ".tsv", ".frf", ".uff", ".unv"};
  const char *ending = strrchr(path, '.');
  for (int i = 0; ending && i < MILL_COUNT(endings); i++)
    if (mill_same_word(ending, endings[i])) return true;
  return false;
}

enum mill_status mill_case_read_leniently(const char *path, struct mill_case **read,
                                          struct mill_error *error) {
  struct mill_lines *lines = NULL;
  *read = NULL;
  MILL_TRY(mill_lines_open(path, MILL_CASE_MAX_MIB, &lines, error));
  const enum mill_status status = read_lines(lines, true, read, error);
  if (status != MILL_BAD_INPUT || !is_named_as_data(path)) return status;
  const struct mill_error cause = *error;
  return MILL_FAIL(
      error, status,
      "%.800s. This seems to be a file of data: give the case that names it (`milldyn example` lists some)",
      cause.message);
}

static enum mill_status read_text(const char *text, const char *name, bool lenient, struct mill_case **read,
                                  struct mill_error *error) {
  struct mill_lines *lines = NULL;
  *read = NULL;
  MILL_TRY(mill_lines_open_bytes(text, strlen(text), name, MILL_CASE_MAX_MIB, &lines, error));
  return read_lines(lines, lenient, read, error);
}

enum mill_status mill_case_read_text(const char *text, const char *name, struct mill_case **read,
                                     struct mill_error *error) {
  return read_text(text, name, false, read, error);
}

enum mill_status mill_case_read_text_leniently(const char *text, const char *name, struct mill_case **read,
                                               struct mill_error *error) {
  return read_text(text, name, true, read, error);
}

struct mill_case *mill_case_copy(const struct mill_case *original) {
  struct mill_case *copy = calloc(1, sizeof *copy);
  bool copied = copy && mill_node_copy(&original->top, &copy->top);
  for (int i = 0; copied && i < original->file_count; i++)
    copied = mill_case_add_file(copy, strdup(original->files[i]));
  if (copied) return copy;
  mill_case_free(copy);
  return NULL;
}

void mill_case_free(struct mill_case *settings) {
  if (!settings) return;
  mill_node_free(&settings->top);
  for (int i = 0; i < settings->file_count; i++)
    free(settings->files[i]);
  free(settings->files);
  free(settings);
}

static enum mill_status check_within(const struct mill_node *node, const struct mill_group *where,
                                     struct mill_error *error) {
  if (node->key->deferred && !node->expanded)
    return MILL_FAIL(error, MILL_FAILED, "%s was never resolved", where->path);
  for (struct mill_members members = {.group = node->key};
       node->type == MILL_KEY_GROUP && mill_members_next(&members);)
    if (members.key->required) MILL_TRY(mill_group_require(where, mill_key_name(members.key), error));
  for (int i = 0; i < mill_node_children(node); i++) {
    if (!mill_key_has_members(node->children[i].key)) continue;
    const struct mill_group inner = mill_group_of_child(where, node, i);
    MILL_TRY(check_within(&node->children[i], &inner, error));
  }
  return MILL_OK;
}

enum mill_status mill_case_check(const struct mill_case *settings, struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, "");
  return check_within(&settings->top, &top, error);
}
