#include "case/lookup.h"

#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "base/numbers.h"
#include "base/units.h"
#include "text/number.h"
#include "text/words.h"

const struct mill_key mill_key_top = {.path = "", .type = MILL_KEY_GROUP};

const char *mill_key_name(const struct mill_key *key) {
  const char *dot = strrchr(key->path, '.');
  return dot ? dot + 1 : key->path;
}

bool mill_key_has_members(const struct mill_key *key) {
  return key->type == MILL_KEY_GROUP || key->type == MILL_KEY_GROUPS;
}

bool mill_key_is_list(const struct mill_key *key) {
  return key->type == MILL_KEY_NUMBERS || key->type == MILL_KEY_VALUES || key->type == MILL_KEY_GROUPS;
}

bool mill_key_has_twins(const struct mill_key *key) {
  return (key->type == MILL_KEY_NUMBER || key->type == MILL_KEY_NUMBERS) &&
         mill_twin_next(mill_key_name(key), NULL);
}

bool mill_keys_are_rivals(const struct mill_key *a, const struct mill_key *b) {
  return a != b && a->rivals && b->rivals && strcmp(a->rivals, b->rivals) == 0;
}

/* The name of a row that lies directly within the group at `path`, otherwise NULL. */
static const char *name_within(const char *path, const struct mill_key *key) {
  const char *name = key->path;
  if (*path) {
    for (; *path; path++, name++)
      if (*path != *name) return NULL;
    if (*name == '[') name += 2;
    if (*name++ != '.') return NULL;
  }
  return strchr(name, '.') ? NULL : name;
}

static bool next_within(const char *path, struct mill_members *members) {
  for (; mill_key_sections[members->section]; members->section++, members->row = 0) {
    const struct mill_key_section *section = mill_key_sections[members->section];
    for (const struct mill_key *key = section->keys + members->row; key < section->keys + section->count;
         key++) {
      if (!name_within(path, key)) continue;
      members->key = key;
      members->row = (int)(key - section->keys) + 1;
      return true;
    }
  }
  return false;
}

/* The table is passed twice: for the group's own members, then for those that it borrows. */
bool mill_members_next(struct mill_members *members) {
  if (!members->borrowed) {
    if (next_within(members->group->path, members)) return true;
    *members = (struct mill_members){.group = members->group, .borrowed = true};
  }
  return members->group->members_of && next_within(members->group->members_of, members);
}

/* A study asks for hundreds of absent keys at each point, to learn their defaults. */

/* The rows by the hash of their paths, each in the first free slot from there. It is filled once. */
enum { SLOTS = 4096 }; /* several times the rows, so that a search soon meets a free one */
static const struct mill_key *slots[SLOTS];
static pthread_once_t indexed = PTHREAD_ONCE_INIT;

/* Of the letters alone, so that dots, brackets and letter case make no difference. */
static unsigned hash_on(unsigned hash, const char *text) {
  for (; *text; text++)
    if (mill_lower(*text) >= 'a' && mill_lower(*text) <= 'z') hash = 31 * hash + (unsigned)mill_lower(*text);
  return hash;
}

static void fill_index(void) {
  for (const struct mill_key_section *const *section = mill_key_sections; *section; section++)
    for (const struct mill_key *key = (*section)->keys; key < (*section)->keys + (*section)->count; key++) {
      unsigned slot = hash_on(0, key->path);
      while (slots[slot % SLOTS])
        slot++;
      slots[slot % SLOTS] = key;
    }
}

static const struct mill_key *find_within(const char *path, const char *name) {
  for (unsigned slot = hash_on(hash_on(0, path), name); slots[slot % SLOTS]; slot++) {
    const char *own = name_within(path, slots[slot % SLOTS]);
    if (own && mill_same_word(own, name)) return slots[slot % SLOTS];
  }
  return NULL;
}

const struct mill_key *mill_key_member(const struct mill_key *group, const char *name) {
  pthread_once(&indexed, fill_index);
  const struct mill_key *key = find_within(group->path, name);
  return key || !group->members_of ? key : find_within(group->members_of, name);
}

const struct mill_key *mill_key_member_or_twin(const struct mill_key *group, const char *name,
                                               const struct mill_inch_unit **twin) {
  const struct mill_key *key = mill_key_member(group, name);
  *twin = NULL;
  for (struct mill_members members = {.group = group}; !key && mill_members_next(&members);) {
    if (mill_key_has_twins(members.key)) *twin = mill_twin_named(mill_key_name(members.key), name);
    if (*twin) key = members.key;
  }
  return key;
}

const struct mill_key *mill_key_lone_member(const struct mill_key *key) {
  if (key->type != MILL_KEY_GROUP || !key->expand) return NULL;
  for (struct mill_members members = {.group = key}; mill_members_next(&members);)
    if (members.key->type == MILL_KEY_FILE) return members.key;
  return NULL;
}

const char *mill_step_read(const char *path, struct mill_step *step) {
  const size_t length = strcspn(path, ".[");
  if (length == 0 || length >= sizeof step->name) return NULL;
  memcpy(step->name, path, length);
  step->name[length] = '\0';
  step->item = 0;
  const char *at = path + length;
  if (*at == '[') {
    for (at++; mill_is_digit(*at) && step->item < INT_MAX / 20; at++)
      step->item = 10 * step->item + (*at - '0');
    if (*at++ != ']' || step->item == 0) return NULL;
  }
  if (!*at) return at;
  return *at == '.' && at[1] ? at + 1 : NULL;
}

bool mill_key_allows(const struct mill_key *key, double number) {
  return isfinite(number) && (key->above_min ? number > key->min : number >= key->min) &&
         (key->below_max ? number < key->max : number <= key->max);
}

/* A hyphen or a space may stand for an underscore. */
static char plain(char c) {
  return (char)(c == '-' || c == ' ' ? '_' : mill_lower(c));
}

static bool is_spelling(const char *spelling, const char *word) {
  for (; *word; spelling++, word++)
    if (*spelling == '|' || plain(*spelling) != plain(*word)) return false;
  return !*spelling || *spelling == '|';
}

int mill_key_choice(const struct mill_key *key, const char *word) {
  for (int i = 0; key->choices[i]; i++) {
    if (is_spelling(key->choices[i], word)) return i;
    for (const char *bar = strchr(key->choices[i], '|'); bar; bar = strchr(bar + 1, '|'))
      if (is_spelling(bar + 1, word)) return i;
  }
  return -1;
}

static void describe_range(const struct mill_key *key, struct mill_buffer *text) {
  const bool closed = isfinite(key->min) && isfinite(key->max) && !key->above_min && !key->below_max;
  if (isfinite(key->min)) {
    if (closed)
      mill_buffer_text(text, " from ");
    else
      mill_buffer_text(text, key->above_min ? " above " : " at least ");
    mill_buffer_text(text, mill_number_format(key->min).text);
  }
  if (!isfinite(key->max)) return;
  if (closed)
    mill_buffer_text(text, " to ");
  else
    mill_buffer_print(text, "%s %s ", isfinite(key->min) ? " and" : "", key->below_max ? "below" : "at most");
  mill_buffer_text(text, mill_number_format(key->max).text);
}

void mill_key_describe(const struct mill_key *key, enum mill_key_type type, struct mill_buffer *text) {
  static const char *const words[] = {
      [MILL_KEY_NUMBER] = "a number",           [MILL_KEY_INTEGER] = "a whole number",
      [MILL_KEY_SWITCH] = "true or false",      [MILL_KEY_CHOICE] = "one of",
      [MILL_KEY_TEXT] = "text in quotes",       [MILL_KEY_FILE] = "a file's name in quotes",
      [MILL_KEY_NUMBERS] = "a list of numbers", [MILL_KEY_VALUES] = "a list of values",
      [MILL_KEY_GROUP] = "a group { ... }",     [MILL_KEY_GROUPS] = "a list ( { ... }, ... )"};
  mill_buffer_text(text, words[type]);
  if (type == MILL_KEY_NUMBER || type == MILL_KEY_INTEGER || type == MILL_KEY_NUMBERS)
    describe_range(key, text);
  if (type == MILL_KEY_GROUPS && isfinite(key->max))
    mill_buffer_print(text, " of at most %.0f groups", key->max);
  for (int i = 0; type == MILL_KEY_CHOICE && key->choices[i]; i++)
    mill_buffer_print(text, "%s \"%.*s\"", i ? "," : "", (int)strcspn(key->choices[i], "|"), key->choices[i]);
}

/* A missing or wrong unit counts as one slip, and so does a missing word. */
static int slips(const char *name, const struct mill_key *key) {
  const char *known = mill_key_name(key);
  const int distance = mill_word_distance(name, known);
  const size_t stem = strlen(known) - strlen(mill_unit_of(known)->ending);
  size_t common = 0;
  while (common < stem && mill_lower(name[common]) == known[common])
    common++;
  const bool same_stem = common == stem && (!name[stem] || name[stem] == '_');
  const bool within = strlen(name) > 2 && mill_find_word(known, name);
  if (same_stem && distance > 1) return 1;
  return within && distance > 2 ? 2 : distance;
}

static int depth_of(const struct mill_key *key) {
  int depth = 0;
  for (const char *at = key->path; *at; at++)
    depth += *at == '.';
  return depth;
}

/* A row of that very name anywhere in the table: the shallowest, and of those the earliest. */
static const struct mill_key *namesake(const char *name) {
  const struct mill_key *found = NULL;
  for (const struct mill_key_section *const *section = mill_key_sections; *section; section++) {
    for (int i = 0; i < (*section)->count; i++) {
      const struct mill_key *key = &(*section)->keys[i];
      const bool twin = mill_key_has_twins(key) && mill_twin_named(mill_key_name(key), name);
      if ((twin || mill_same_word(mill_key_name(key), name)) && (!found || depth_of(key) < depth_of(found)))
        found = key;
    }
  }
  return found;
}

/* The key's own name, or that of a twin which is nearer to what was typed. */
static struct mill_twin_name nearest_spelling(const struct mill_key *key, const char *typed) {
  const char *own = mill_key_name(key);
  struct mill_twin_name nearest;
  mill_copy_text(nearest.text, sizeof nearest.text, own, strlen(own));
  for (const struct mill_inch_unit *twin = NULL;
       mill_key_has_twins(key) && (twin = mill_twin_next(own, twin));)
    if (mill_word_distance(typed, mill_twin_name(own, twin).text) < mill_word_distance(typed, nearest.text))
      nearest = mill_twin_name(own, twin);
  return nearest;
}

void mill_key_suggest(const struct mill_key *group, const char *name, struct mill_buffer *text) {
  const struct mill_key *nearest = NULL;
  int fewest = INT_MAX;
  for (struct mill_members members = {.group = group}; mill_members_next(&members);) {
    const int count = (int)mill_min(slips(name, members.key),
                                    mill_word_distance(name, nearest_spelling(members.key, name).text));
    if (count >= fewest) continue;
    fewest = count;
    nearest = members.key;
  }
  const struct mill_key *elsewhere = fewest > 1 ? namesake(name) : NULL;
  const bool close = fewest <= 1 + (int)strnlen(name, 12) / 3;
  mill_buffer_text(text, "unknown key");
  if (nearest && close) mill_buffer_print(text, "; did you mean %s?", mill_key_name(nearest));
  if (nearest && close && strcmp(nearest_spelling(nearest, name).text, mill_key_name(nearest)) != 0)
    mill_buffer_print(text, " In inch units it is %s.", nearest_spelling(nearest, name).text);
  if (elsewhere) mill_buffer_print(text, close ? " Or %s?" : "; did you mean %s?", elsewhere->path);
  if (close) return;
  const char *separator = elsewhere ? " Allowed here: " : "; allowed here: ";
  for (struct mill_members members = {.group = group}; mill_members_next(&members); separator = ", ")
    mill_buffer_print(text, "%s%s", separator, mill_key_name(members.key));
}
