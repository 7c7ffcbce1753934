/* A case: settings that have been checked against the table of keys, each with the place it came from. */
#ifndef MILL_CASE_CASE_H
#define MILL_CASE_CASE_H

#include <stdbool.h>

#include "base/error.h"
#include "base/result.h"
#include "case/keys.h"
#include "text/inches.h"

struct mill_case;

/* For a file that changes will follow: a wrong value waits, since mill_case_set may replace it. Nothing else
 * may be done with the case until mill_case_apply, which refuses the first that is left. */
enum mill_status mill_case_read_leniently(const char *path, struct mill_case **read,
                                          struct mill_error *error);
enum mill_status mill_case_read_text_leniently(const char *text, const char *name, struct mill_case **read,
                                               struct mill_error *error);
/* `changes` holds a path and a value for each mill_case_set, and then NULL. */
enum mill_status mill_case_apply(struct mill_case *settings, const char *const *changes,
                                 struct mill_error *error);
/* `name` stands for the file in messages, and its folder is where named files are looked for. */
enum mill_status mill_case_read_text(const char *text, const char *name, struct mill_case **read,
                                     struct mill_error *error);
/* NULL when out of memory. A case that nobody changes may be read and copied from many threads. */
struct mill_case *mill_case_copy(const struct mill_case *original);
void mill_case_free(struct mill_case *settings);

/* Sets "cut.depth_mm", "machine.x[1].mass_kg" or "cutter.pitch_deg[2]" (items count from 1) to a value as
 * it would be typed in a file; quotes around a name are optional. Missing groups are made, and the key's
 * rivals are removed. The value `unset` removes the key. A failure leaves the case as it was. */
enum mill_status mill_case_set(struct mill_case *settings, const char *path, const char *value,
                               struct mill_error *error);
/* The same for a number, in the unit that ends the key's name. */
enum mill_status mill_case_set_number(struct mill_case *settings, const char *path, double number,
                                      struct mill_error *error);
void mill_case_unset(struct mill_case *settings, const char *path);
/* Brings in what the deferred keys stand for. Reading does not, so call it before a model is built;
 * mill_case_set does it too. */
enum mill_status mill_case_resolve(struct mill_case *settings, struct mill_error *error);
/* Refuses a group that lacks a required key. Call it after the last change, which may supply one. */
enum mill_status mill_case_check(const struct mill_case *settings, struct mill_error *error);
/* The table's row for a path as mill_case_set takes it. An unknown one suggests the nearest. */
enum mill_status mill_case_key(const char *path, const struct mill_key **key, struct mill_error *error);
/* A path may end in an inch twin ("cut.depth_in"). Gives the path of the key itself, and the twin or NULL. */
const struct mill_inch_unit *mill_case_metric_path(const char *path, struct mill_twin_name *metric);

/* Text that reads back to the same values, bit for bit. The caller frees it; NULL when out of memory. */
char *mill_case_text(const struct mill_case *settings);
/* Adds the doubts about the data files that it names, such as a poor fit of modes. */
void mill_case_warn(const struct mill_case *settings, struct mill_result *result);
/* The files that its keys name, each ready to open; NULL past the last. */
const char *mill_case_file_at(const struct mill_case *settings, int index /* from 0 */);
/* The same, after the files that it includes: all that an output must not replace. */
const char *mill_case_input_at(const struct mill_case *settings, int index /* from 0 */);

/* A place in a case, to read keys from. The group need not be given: its keys then have their defaults. */
struct mill_group {
  const struct mill_case *settings;
  char path[112]; /* "cutter.table[3].edge"; "" is the top */
};

struct mill_group mill_case_group(const struct mill_case *settings, const char *path);
struct mill_group mill_group_child(const struct mill_group *group, const char *name);
struct mill_group mill_group_item(const struct mill_group *group, const char *name, int index /* from 0 */);

/* Below, `name` may have dots ("spiral.arms"). */
bool mill_group_has(const struct mill_group *group, const char *name);  /* given, or from a preset */
int mill_group_count(const struct mill_group *group, const char *name); /* items of a list; 0 if absent */
/* In SI (radians, rad/s for rpm); NaN when neither given nor defaulted. */
double mill_group_number(const struct mill_group *group, const char *name);
double mill_group_number_at(const struct mill_group *group, const char *name, int index /* from 0 */);
long mill_group_integer(const struct mill_group *group, const char *name); /* 0 when absent */
bool mill_group_switch(const struct mill_group *group, const char *name);
int mill_group_choice(const struct mill_group *group, const char *name); /* index in choices, or -1 */
/* Text, a choice's first spelling, or a file's path ready to open; NULL when absent. Owned by the case. */
const char *mill_group_text(const struct mill_group *group, const char *name);
/* An item of a MILL_KEY_VALUES list, as mill_case_set takes it. Owned by the case. */
const char *mill_group_value_at(const struct mill_group *group, const char *name, int index /* from 0 */);

/* Words a message as "FILE:LINE: group.name: ...". An absent key, or a NULL name, gets its group's line. */
void mill_group_blame(const struct mill_group *group, const char *name, struct mill_error *error,
                      const char *format, ...) MILL_PRINTF(4);
#define MILL_REFUSE(group, name, error, ...)                                                                 \
  (mill_group_blame(group, name, error, __VA_ARGS__), MILL_BAD_INPUT)

/* Refuses an absent key. */
enum mill_status mill_group_require(const struct mill_group *group, const char *name,
                                    struct mill_error *error);
/* Which of the names (ended by NULL) is given; refuses none and several. If their rows name them as
 * `rivals`, a key from mill_case_set displaces one from the file, and that displaces one from a preset. */
enum mill_status mill_group_one_of(const struct mill_group *group, const char *const *names, int *given,
                                   struct mill_error *error);

#endif
