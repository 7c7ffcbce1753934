/* Finding rows in the table of keys, and saying what they allow. */
#ifndef MILL_CASE_LOOKUP_H
#define MILL_CASE_LOOKUP_H

#include "case/keys.h"
#include "text/inches.h"

extern const struct mill_key mill_key_top; /* the group that holds all others */

const char *mill_key_name(const struct mill_key *key); /* the last part of its path */
bool mill_key_has_members(const struct mill_key *key);
bool mill_key_is_list(const struct mill_key *key);
bool mill_key_has_twins(const struct mill_key *key);
bool mill_keys_are_rivals(const struct mill_key *a, const struct mill_key *b);

/* In any letter case. NULL when the group has no such member. */
const struct mill_key *mill_key_member(const struct mill_key *group, const char *name);
/* The same, or the member whose inch twin has this name; `twin` is NULL for a name of its own. */
const struct mill_key *mill_key_member_or_twin(const struct mill_key *group, const char *name,
                                               const struct mill_inch_unit **twin);
/* A group that stands for a file's data may be given as the file's name alone: its member for that, or NULL.
 */
const struct mill_key *mill_key_lone_member(const struct mill_key *key);

/* for (struct mill_members members = {.group = group}; mill_members_next(&members);) use(members.key); */
struct mill_members {
  const struct mill_key *group, *key;
  int section, row;
  bool borrowed;
};
bool mill_members_next(struct mill_members *members);

/* One part of a path: "x[2]" in "machine.x[2].mass_kg". */
struct mill_step {
  char name[64];
  int item; /* from 1; 0 for none */
};
/* Returns what follows the step and its dot, or NULL if the path does not start with a step. */
const char *mill_step_read(const char *path, struct mill_step *step);

bool mill_key_allows(const struct mill_key *key, double number); /* in the key's own unit */
/* The index of a spelling among the choices, or -1. */
int mill_key_choice(const struct mill_key *key, const char *word);
/* "a number above 0 and at most 90", for a value of this type: the key's own, or that of its items. */
void mill_key_describe(const struct mill_key *key, enum mill_key_type type, struct mill_buffer *text);
/* "unknown key; did you mean ...?" */
void mill_key_suggest(const struct mill_key *group, const char *name, struct mill_buffer *text);

#endif
