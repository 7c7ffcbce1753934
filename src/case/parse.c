#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "base/units.h"
#include "case/tokens.h"
#include "text/encoding.h"
#include "text/number.h"
#include "text/words.h"

/* A value that libconfig has parsed, and the path that names it in messages. */
struct value {
  const struct mill_tokens *tokens;
  const config_setting_t *setting;
  char path[160];
};

static enum mill_status bind(const struct value *value, struct mill_node *node, struct mill_error *error);

/* A member's name, or an item's start. */
static int first_token(const struct value *value) {
  if (config_setting_is_scalar(value->setting) && !config_setting_name(value->setting))
    return config_setting_get_int(value->setting);
  return (int)mill_clamp((double)config_setting_source_line(value->setting) - 1, 0, value->tokens->count - 1);
}

static struct value part_of(const struct value *value, int index) {
  struct value part = {value->tokens, config_setting_get_elem(value->setting, (unsigned)index), ""};
  if (config_setting_is_group(value->setting))
    (void)snprintf(part.path, sizeof part.path, "%.94s%s%s", value->path, *value->path ? "." : "",
                   mill_token_excerpt(value->tokens, first_token(&part)).text);
  else
    (void)snprintf(part.path, sizeof part.path, "%.140s[%d]", value->path, index + 1);
  return part;
}

/* The index of a single value's token if it is of this kind, otherwise -1. */
static int token_of(const struct value *value, enum mill_token_kind kind) {
  if (!config_setting_is_scalar(value->setting)) return -1;
  const int index = config_setting_get_int(value->setting);
  return value->tokens->items[index].kind == kind ? index : -1;
}

/* Takes the cause over. */
static enum mill_status refuse(const struct value *value, struct mill_buffer *cause,
                               struct mill_error *error) {
  char *text = mill_buffer_take(cause);
  if (!text) return MILL_OUT_OF_MEMORY(error);
  const enum mill_status status =
      MILL_REFUSE_TOKEN(value->tokens, first_token(value), value->path, error, "%s", text);
  free(text);
  return status;
}

static enum mill_status refuse_value(const struct value *value, const struct mill_node *node,
                                     struct mill_error *error) {
  struct mill_buffer cause = {0};
  if (config_setting_is_scalar(value->setting))
    mill_buffer_print(&cause, "found %s",
                      mill_token_excerpt(value->tokens, config_setting_get_int(value->setting)).text);
  else if (config_setting_is_group(value->setting))
    mill_buffer_text(&cause, "found a group");
  else
    mill_buffer_print(&cause, "found a list of %d", config_setting_length(value->setting));
  const int number = token_of(value, MILL_TOKEN_NUMBER);
  const char *unit = mill_unit_of(mill_key_name(node->key))->text;
  if (node->twin && number >= 0)
    mill_buffer_print(&cause, ", which is %s %s",
                      mill_number_round(value->tokens->items[number].number * node->twin->factor, 6).text,
                      unit);
  mill_buffer_text(&cause, "; allowed: ");
  mill_key_describe(node->key, node->type, &cause);
  if (node->twin) mill_buffer_print(&cause, " %s", unit);
  return refuse(value, &cause, error);
}

static enum mill_status bind_number(const struct value *value, struct mill_node *node,
                                    struct mill_error *error) {
  const struct mill_key *key = node->key;
  const int token = token_of(value, MILL_TOKEN_NUMBER);
  const double x = token < 0 ? NAN
                             : mill_convert_exactly(value->tokens->items[token].number,
                                                    node->twin ? node->twin->factor : 1);
  /* From 2^53 on, a double no longer tells neighbouring whole numbers apart. */
  const bool whole = x == floor(x) && fabs(x) < 0x1p53;
  if (!mill_key_allows(key, x) || (node->type == MILL_KEY_INTEGER && !whole))
    return refuse_value(value, node, error);
  node->number = x;
  return MILL_OK;
}

/* Adds the character that a backslash starts, and returns its last byte. An unknown escape stays as typed. */
static const char *add_escape(const char *at, struct mill_buffer *text) {
  static const char letters[] = "\\\"'nrtfabv";
  static const char meanings[] = "\\\"'\n\r\t\f\a\b\v";
  const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
  if (letter) {
    mill_buffer_add(text, &meanings[letter - letters], 1);
    return at + 1;
  }
  if (at[1] == 'x' && strspn(at + 2, "0123456789abcdefABCDEF") >= 2 && !mill_starts_with(at + 2, "00")) {
    const char byte = (char)strtol((char[]){at[2], at[3], '\0'}, NULL, 16);
    mill_buffer_add(text, &byte, 1);
    return at + 3;
  }
  mill_buffer_add(text, at, 1);
  return at;
}

/* A word, or quoted texts in a row. False for other values. In a file's name, \n and \t are a folder's start.
 */
static bool add_text(const struct value *value, bool is_file, struct mill_buffer *text) {
  const struct mill_tokens *tokens = value->tokens;
  int token = token_of(value, MILL_TOKEN_WORD);
  if (token >= 0) mill_buffer_text(text, mill_token_text(tokens, token));
  if (token >= 0) return true;
  token = token_of(value, MILL_TOKEN_QUOTED);
  if (token < 0) return false;
  for (; token < tokens->count && tokens->items[token].kind == MILL_TOKEN_QUOTED; token++) {
    for (const char *at = mill_token_text(tokens, token); *at; at++) {
      if (*at == '\\' && (!is_file || at[1] == '\\' || at[1] == '"'))
        at = add_escape(at, text);
      else
        mill_buffer_add(text, at, 1);
    }
  }
  return true;
}

/* A name that was set, and is not beside the case, may be meant from the working folder. */
static char *file_path(const struct mill_case *settings, struct mill_place place, const char *named) {
  char *path = mill_file_beside(settings->files[place.file], named);
  if (!path || place.line > 0 || access(path, F_OK) == 0 || access(named, F_OK) != 0) return path;
  free(path);
  return strdup(named);
}

static enum mill_status bind_text(const struct value *value, struct mill_node *node,
                                  struct mill_error *error) {
  static const char *const answers[] = {"false|no|off", "true|yes|on", NULL};
  static const struct mill_key switch_key = {.choices = answers};
  struct mill_buffer buffer = {0};
  const bool is_text = add_text(value, node->type == MILL_KEY_FILE, &buffer);
  char *text = mill_buffer_take(&buffer);
  if (!text) return MILL_OUT_OF_MEMORY(error);
  bool allowed = is_text && (*text || node->type == MILL_KEY_TEXT);
  if (node->type == MILL_KEY_SWITCH || node->type == MILL_KEY_CHOICE) {
    const struct mill_key *key = node->type == MILL_KEY_SWITCH ? &switch_key : node->key;
    const int index = mill_key_choice(key, text);
    allowed = allowed && index >= 0;
    node->number = index;
    if (allowed) node->text = strndup(key->choices[index], strcspn(key->choices[index], "|"));
  } else if (node->type == MILL_KEY_FILE) {
    node->text = file_path(value->tokens->settings, node->place, text);
  } else if (mill_is_utf8(text)) {
    node->text = strdup(text);
  } else { /* bytes of a code page, written as \x escapes */
    struct mill_decoder decoder = {0};
    mill_decoder_add(&decoder, MILL_BYTES, text, strlen(text), &buffer);
    mill_decoder_free(&decoder);
    node->text = mill_buffer_take(&buffer);
  }
  free(text);
  if (!allowed) return refuse_value(value, node, error);
  return node->text ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

/* Case text for a value that no row describes. */
static enum mill_status write_free_value(const struct value *value, struct mill_buffer *text,
                                         struct mill_error *error) {
  const struct mill_tokens *tokens = value->tokens;
  if (config_setting_is_scalar(value->setting)) {
    const int token = config_setting_get_int(value->setting);
    const struct mill_token *item = &tokens->items[token];
    if (!isfinite(item->number))
      return MILL_REFUSE_TOKEN(tokens, token, value->path, error, "found %s, which is too large a number",
                               mill_token_excerpt(tokens, token).text);
    if (item->kind == MILL_TOKEN_NUMBER) {
      mill_buffer_number(text, item->number);
      return MILL_OK;
    }
    struct mill_node name = {.type = MILL_KEY_TEXT};
    const enum mill_status status = bind_text(value, &name, error);
    if (status == MILL_OK) mill_buffer_quoted(text, name.text);
    mill_node_free(&name);
    return status;
  }
  const bool is_group = config_setting_is_group(value->setting);
  mill_buffer_text(text, is_group ? "{ " : "(");
  for (int i = 0; i < config_setting_length(value->setting); i++) {
    const struct value part = part_of(value, i);
    if (is_group) mill_buffer_print(text, "%s = ", mill_token_text(tokens, first_token(&part)));
    if (!is_group && i > 0) mill_buffer_text(text, ", ");
    MILL_TRY(write_free_value(&part, text, error));
    if (is_group) mill_buffer_text(text, "; ");
  }
  mill_buffer_text(text, is_group ? "}" : ")");
  return MILL_OK;
}

static enum mill_status bind_free_value(const struct value *value, struct mill_node *node,
                                        struct mill_error *error) {
  const int number = token_of(value, MILL_TOKEN_NUMBER);
  node->number = number < 0 ? NAN : value->tokens->items[number].number;
  node->type = number < 0 && config_setting_is_scalar(value->setting) ? MILL_KEY_TEXT : MILL_KEY_NUMBER;
  if (node->type == MILL_KEY_TEXT) return bind_text(value, node, error);
  struct mill_buffer text = {0};
  const enum mill_status status = write_free_value(value, &text, error);
  node->text = mill_buffer_take(&text);
  return status == MILL_OK && !node->text ? MILL_OUT_OF_MEMORY(error) : status;
}

/* A lone item counts as a list of one. */
static enum mill_status bind_list(const struct value *value, struct mill_node *node,
                                  struct mill_error *error) {
  const bool lone = !config_setting_is_list(value->setting);
  const int count = lone ? 1 : config_setting_length(value->setting);
  const bool of_groups = node->type == MILL_KEY_GROUPS;
  if (of_groups && (count > node->key->max || config_setting_is_scalar(value->setting)))
    return refuse_value(value, node, error);
  if (node->type == MILL_KEY_NUMBERS && lone && token_of(value, MILL_TOKEN_NUMBER) < 0)
    return refuse_value(value, node, error);
  if (node->type == MILL_KEY_NUMBERS)
    node->numbers = calloc((size_t)count + 1, sizeof *node->numbers);
  else
    node->children = calloc((size_t)count + 1, sizeof *node->children);
  if (!node->numbers && !node->children) return MILL_OUT_OF_MEMORY(error);
  node->count = count;
  for (int i = 0; i < count; i++) {
    const struct value part = lone ? *value : part_of(value, i);
    struct mill_node number;
    struct mill_node *item = node->children ? &node->children[i] : &number;
    *item = (struct mill_node){.key = node->key,
                               .twin = node->twin,
                               .type = of_groups ? MILL_KEY_GROUP : MILL_KEY_NUMBER,
                               .place = value->tokens->items[first_token(&part)].place};
    const enum mill_status status = bind(&part, item, error);
    if (status != MILL_OK && node->numbers) node->refused_item = node->refusal ? 0 : i + 1;
    MILL_TRY(mill_node_defer(value->tokens->settings, node->numbers ? node : item, status, error));
    if (node->numbers) node->numbers[i] = item->number;
  }
  return MILL_OK;
}

static enum mill_status check_newcomer(const struct value *value, const struct mill_node *group,
                                       const struct mill_node *newcomer, struct mill_error *error) {
  const struct mill_key *key = newcomer->key;
  for (int i = 0; i < group->count; i++) {
    const struct mill_node *other = &group->children[i];
    if (other->key != key && !mill_keys_are_rivals(other->key, key)) continue;
    struct mill_buffer cause = {0};
    if (other->key == key && other->twin == newcomer->twin)
      mill_buffer_text(&cause, "given twice");
    else
      mill_buffer_print(&cause, "give only one of %s and %s", mill_node_name(other).text,
                        mill_node_name(newcomer).text);
    if (other->place.line > 0)
      mill_buffer_print(&cause, " (the other is at %s:%d)", value->tokens->settings->files[other->place.file],
                        other->place.line);
    return refuse(value, &cause, error);
  }
  return MILL_OK;
}

static enum mill_status bind_group(const struct value *value, struct mill_node *node,
                                   struct mill_error *error) {
  const struct mill_key *lone =
      token_of(value, MILL_TOKEN_QUOTED) >= 0 ? mill_key_lone_member(node->key) : NULL;
  if (lone) {
    struct mill_node file = {.key = lone, .type = lone->type, .place = node->place};
    return mill_node_adopt(node, &file) ? bind(value, node->children, error) : MILL_OUT_OF_MEMORY(error);
  }
  if (!config_setting_is_group(value->setting)) return refuse_value(value, node, error);
  for (int i = 0; i < config_setting_length(value->setting); i++) {
    const struct value part = part_of(value, i);
    const int token = first_token(&part);
    const char *name = mill_token_text(value->tokens, token);
    struct mill_node newcomer = {.place = value->tokens->items[token].place};
    const struct mill_key *key = mill_key_member_or_twin(node->key, name, &newcomer.twin);
    if (!key) {
      struct mill_buffer cause = {0};
      if (strchr(name, '.'))
        mill_buffer_text(&cause, "a file has no dots in names; write group = { name = value; };");
      else
        mill_key_suggest(node->key, name, &cause);
      return refuse(&part, &cause, error);
    }
    newcomer.key = key;
    newcomer.type = key->type;
    MILL_TRY(check_newcomer(&part, node, &newcomer, error));
    struct mill_node *member = mill_node_adopt(node, &newcomer);
    if (!member) return MILL_OUT_OF_MEMORY(error);
    MILL_TRY(mill_node_defer(value->tokens->settings, member, bind(&part, member, error), error));
  }
  return MILL_OK;
}

static enum mill_status bind(const struct value *value, struct mill_node *node, struct mill_error *error) {
  switch (node->type) {
  case MILL_KEY_NUMBER:
  case MILL_KEY_INTEGER:
    return node->key->type == MILL_KEY_VALUES ? bind_free_value(value, node, error)
                                              : bind_number(value, node, error);
  case MILL_KEY_NUMBERS:
  case MILL_KEY_VALUES:
  case MILL_KEY_GROUPS:
    return bind_list(value, node, error);
  case MILL_KEY_GROUP:
    return bind_group(value, node, error);
  default:
    return bind_text(value, node, error);
  }
}

static enum mill_status parse(struct mill_tokens *tokens, struct mill_lines *lines, bool lone_value,
                              struct mill_node *node, struct mill_error *error) {
  config_t config;
  config_init(&config);
  enum mill_status status = mill_tokens_read(tokens, lines, error);
  if (status == MILL_OK) status = mill_syntax_parse(tokens, lone_value, &config, error);
  if (status == MILL_OK) {
    struct value value = {tokens, config_root_setting(&config), ""};
    if (lone_value) value.setting = config_setting_get_elem(value.setting, 0);
    if (tokens->path) (void)snprintf(value.path, sizeof value.path, "%s", tokens->path);
    status = bind(&value, node, error);
  }
  config_destroy(&config);
  mill_tokens_free(tokens);
  return status;
}

enum mill_status mill_parse_case(struct mill_case *settings, struct mill_lines *lines,
                                 struct mill_error *error) {
  return parse(&(struct mill_tokens){.settings = settings}, lines, false, &settings->top, error);
}

static enum mill_status parse_text(struct mill_case *settings, const char *text, const char *path,
                                   bool lone_value, struct mill_node *node, struct mill_error *error) {
  struct mill_lines *lines = NULL;
  MILL_TRY(mill_lines_open_bytes(text, strlen(text), path, MILL_CASE_MAX_MIB, &lines, error));
  struct mill_tokens tokens = {.settings = settings, .path = path, .place = node->place};
  const enum mill_status status = parse(&tokens, lines, lone_value, node, error);
  mill_lines_close(lines);
  return status;
}

enum mill_status mill_parse_members(struct mill_case *settings, const char *text, const char *path,
                                    struct mill_node *node, struct mill_error *error) {
  return parse_text(settings, text, path, false, node, error);
}

enum mill_status mill_parse_value(struct mill_case *settings, const char *text, const char *path,
                                  struct mill_node *node, struct mill_error *error) {
  const char *start = mill_skip_spaces(text);
  const bool quoted = strlen(text) > 1 && text[0] == '"' && text[strlen(text) - 1] == '"';
  const bool is_text = node->type == MILL_KEY_TEXT || node->type == MILL_KEY_FILE ||
                       node->type == MILL_KEY_CHOICE || (mill_key_lone_member(node->key) && *start != '{');
  const bool is_list = node->type == MILL_KEY_NUMBERS || node->type == MILL_KEY_VALUES;
  struct mill_buffer buffer = {0};
  if (is_text && !quoted)
    mill_buffer_quoted(&buffer, text);
  else if (is_list && *start && *start != '[' && *start != '(')
    mill_buffer_print(&buffer, "[%s]", text);
  else
    mill_buffer_text(&buffer, text);
  char *typed = mill_buffer_take(&buffer);
  const enum mill_status status =
      typed ? parse_text(settings, typed, path, true, node, error) : MILL_OUT_OF_MEMORY(error);
  free(typed);
  return status;
}
