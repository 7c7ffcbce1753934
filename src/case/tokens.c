#include "case/tokens.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

/* Where the reading of one file stands. */
struct scanner {
  struct mill_tokens *tokens;
  struct mill_error *error;
  struct mill_place place;
  int depth;        /* of @include */
  int comment_line; /* where the open comment began, or 0 */
  struct mill_lines *lines;
  const char *at;
  bool joined;
};

#define REFUSE(scanner, ...)                                                                                 \
  (mill_tokens_blame((scanner)->tokens, (scanner)->place, "", (scanner)->error, __VA_ARGS__), MILL_BAD_INPUT)

static enum mill_status read_lines(struct scanner *scanner, struct mill_lines *lines);

static enum mill_status add(struct scanner *scanner, enum mill_token_kind kind, const char *start,
                            const char *end, double number) {
  struct mill_tokens *tokens = scanner->tokens;
  if (tokens->count == MILL_CASE_MAX_TOKENS ||
      tokens->pool.length > (size_t)MILL_CASE_MAX_MIB * MILL_MEBIBYTE)
    return REFUSE(scanner, "the case is past the limit of %d words, numbers and marks, or of %d MiB",
                  MILL_CASE_MAX_TOKENS, MILL_CASE_MAX_MIB);
  if (tokens->count == tokens->capacity) {
    const int capacity = 2 * tokens->capacity + 16;
    struct mill_token *items = realloc(tokens->items, (size_t)capacity * sizeof *items);
    if (!items) return MILL_OUT_OF_MEMORY(scanner->error);
    tokens->items = items;
    tokens->capacity = capacity;
  }
  tokens->items[tokens->count++] = (struct mill_token){
      kind, (int)tokens->pool.length, tokens->path ? tokens->place : scanner->place, scanner->joined, number};
  mill_buffer_add(&tokens->pool, start, (size_t)(end - start));
  mill_buffer_add(&tokens->pool, "", 1);
  scanner->joined = true;
  return tokens->pool.out_of_memory ? MILL_OUT_OF_MEMORY(scanner->error) : MILL_OK;
}

static const char *const double_quotes[] = {"\"", "\u201c", "\u201d", "\u201e", "\u00ab", "\u00bb", NULL};
static const char *const single_quotes[] = {"'", "\u2018", "\u2019", "\u201a", NULL};

static bool at_quote(const char *at) {
  return mill_prefix_length(at, double_quotes) || mill_prefix_length(at, single_quotes);
}

static const char *find_quote(const char *at, const char *const *quotes) {
  for (; *at; at += at[0] == '\\' && at[1] ? 2 : 1)
    if (mill_prefix_length(at, quotes)) return at;
  return NULL;
}

/* Between plain quotes, typographic ones are text. */
static enum mill_status pass_quoted(struct scanner *scanner, const char **start, const char **end) {
  static const char *const plain[] = {"\"", NULL};
  const char *const *quotes = mill_prefix_length(scanner->at, double_quotes) ? double_quotes : single_quotes;
  *start = scanner->at + mill_prefix_length(scanner->at, quotes);
  *end = *scanner->at == '"' ? find_quote(*start, plain) : NULL;
  if (!*end) *end = find_quote(*start, quotes);
  if (!*end)
    return REFUSE(scanner, "a quote is not closed on its line (within a text, write one as \\\"): %.*s",
                  mill_excerpt_length(scanner->at, strlen(scanner->at)), scanner->at);
  scanner->at = *end + mill_prefix_length(*end, quotes);
  return MILL_OK;
}

/* libconfig lets a text run over several lines. If a word follows the quote that would close it, that quote
 * opens another text, and the closing one was forgotten. `error` holds the refusal for that. */
static enum mill_status scan_long_text(struct scanner *scanner) {
  static const char *const plain[] = {"\"", NULL};
  struct mill_buffer text = {0};
  struct mill_error ignored;
  const char *end = NULL;
  char *line = NULL;
  mill_buffer_text(&text, scanner->at + 1);
  while (!end && mill_lines_next(scanner->lines, &line, &ignored) == MILL_OK && line) {
    end = find_quote(line, plain);
    mill_buffer_text(&text, "\n");
    mill_buffer_add(&text, line, end ? (size_t)(end - line) : strlen(line));
  }
  enum mill_status status = text.out_of_memory ? MILL_OUT_OF_MEMORY(scanner->error) : MILL_BAD_INPUT;
  if (end && strchr(" \t;,)]}\"#/", end[1]) && !text.out_of_memory) {
    status = add(scanner, MILL_TOKEN_QUOTED, text.text, text.text + text.length, 0);
    scanner->at = end + 1;
    scanner->place.line = mill_lines_number(scanner->lines);
  }
  mill_buffer_free(&text);
  return status;
}

static enum mill_status include_file(struct scanner *scanner, const char *named) {
  struct mill_case *settings = scanner->tokens->settings;
  if (scanner->tokens->path) return REFUSE(scanner, "@include is only for case files");
  if (scanner->depth == MILL_CASE_MAX_INCLUDE_DEPTH)
    return REFUSE(scanner, "@include is nested past the limit of %d files; does a file include itself?",
                  MILL_CASE_MAX_INCLUDE_DEPTH);
  if (settings->file_count > MILL_CASE_MAX_INCLUDES)
    return REFUSE(scanner, "@include is used past the limit of %d times", MILL_CASE_MAX_INCLUDES);
  char *path = mill_file_beside(settings->files[scanner->place.file], named);
  if (path && access(path, F_OK) != 0 && access(named, F_OK) == 0) { /* where libconfig itself looks */
    free(path);
    path = strdup(named);
  }
  if (!mill_case_add_file(settings, path)) return MILL_OUT_OF_MEMORY(scanner->error);
  struct scanner inner = {.tokens = scanner->tokens,
                          .error = scanner->error,
                          .place = {.file = settings->file_count - 1},
                          .depth = scanner->depth + 1};
  struct mill_lines *lines = NULL;
  enum mill_status status =
      mill_lines_open(settings->files[inner.place.file], MILL_CASE_MAX_MIB, &lines, scanner->error);
  if (status == MILL_BAD_INPUT) return REFUSE(scanner, "@include: %s", scanner->error->message);
  if (status == MILL_OK) status = read_lines(&inner, lines);
  mill_lines_close(lines);
  return status;
}

static enum mill_status scan_include(struct scanner *scanner) {
  scanner->at = mill_skip_spaces(scanner->at + strlen("@include"));
  if (!at_quote(scanner->at)) return REFUSE(scanner, "@include needs a file's name in quotes");
  const char *start = NULL;
  const char *end = NULL;
  MILL_TRY(pass_quoted(scanner, &start, &end));
  if (*scanner->at == ';') scanner->at++;
  char *named = strndup(start, (size_t)(end - start));
  const enum mill_status status = named ? include_file(scanner, named) : MILL_OUT_OF_MEMORY(scanner->error);
  free(named);
  return status;
}

/* A second opening suggests that the first was left open, and has swallowed the settings between them. */
static enum mill_status pass_comment(struct scanner *scanner) {
  const char *start = scanner->at;
  for (; *scanner->at; scanner->at++) {
    if (mill_starts_with(scanner->at, "*/")) {
      scanner->at += 2;
      scanner->comment_line = 0;
      break;
    }
    if (mill_starts_with(scanner->at, "/*") && (scanner->at == start || strchr(" \t;", scanner->at[-1])))
      MILL_TRY(mill_tokens_warn(
          scanner->tokens, scanner->place,
          "found /* inside a comment. If the one before it lacks its */, the settings between them are lost.",
          scanner->error));
  }
  return MILL_OK;
}

/* With libconfig's hexadecimal, binary, octal and long forms. */
static const char *number_end(const char *at, double *number) {
  static const struct {
    const char *start, *digits;
    int base;
  } forms[] = {{"0x", "0123456789abcdef", 16}, {"0b", "01", 2}, {"0o", "01234567", 8}, {"0q", "01234567", 8}};
  const char *end = mill_number_scan(at, '.', number);
  for (int i = 0; i < MILL_COUNT(forms); i++) {
    if (!mill_starts_with(at, forms[i].start) || !at[2] || !strchr(forms[i].digits, mill_lower(at[2])))
      continue;
    char *digits_end = NULL;
    *number = (double)strtoull(at + 2, &digits_end, forms[i].base);
    end = digits_end;
  }
  return end ? end + (*end == 'L') + (end[0] == 'L' && end[1] == 'L') : NULL;
}

static const char *word_end(const char *at) {
  while (mill_is_letter(*at) || mill_is_digit(*at) || (*at && strchr("_-.%", *at)) ||
         ((unsigned char)*at >= 0x80 && !mill_space_length(at) && !at_quote(at)))
    at++;
  return at;
}

static enum mill_status scan_token(struct scanner *scanner) {
  const char *start = scanner->at;
  const char *end = NULL;
  double number = 0;
  if (at_quote(start)) {
    const enum mill_status status = pass_quoted(scanner, &start, &end);
    if (status != MILL_OK) return *scanner->at == '"' ? scan_long_text(scanner) : status;
    return add(scanner, MILL_TOKEN_QUOTED, start, end, 0);
  }
  enum mill_token_kind kind = MILL_TOKEN_NUMBER;
  end = number_end(start, &number);
  if (!end) {
    kind = word_end(start) > start ? MILL_TOKEN_WORD : MILL_TOKEN_MARK;
    end = kind == MILL_TOKEN_WORD ? word_end(start) : start + 1;
  }
  if ((unsigned char)*start < ' ') return REFUSE(scanner, "found the control character %d", *start);
  scanner->at = end;
  return add(scanner, kind, start, end, number);
}

static enum mill_status scan_line(struct scanner *scanner) {
  scanner->joined = false;
  while (*scanner->at) {
    if (scanner->comment_line) {
      MILL_TRY(pass_comment(scanner));
    } else if (mill_space_length(scanner->at)) {
      scanner->at = mill_skip_spaces(scanner->at);
      scanner->joined = false;
    } else if (*scanner->at == '#' || mill_starts_with(scanner->at, "//")) {
      break;
    } else if (mill_starts_with(scanner->at, "/*")) {
      scanner->comment_line = scanner->place.line;
      scanner->at += 2;
    } else {
      MILL_TRY(mill_starts_with(scanner->at, "@include") ? scan_include(scanner) : scan_token(scanner));
    }
  }
  return MILL_OK;
}

static enum mill_status read_lines(struct scanner *scanner, struct mill_lines *lines) {
  scanner->lines = lines;
  for (;;) {
    char *line = NULL;
    MILL_TRY(mill_lines_next(lines, &line, scanner->error));
    if (!line) break;
    scanner->place.line = mill_lines_number(lines);
    scanner->at = line;
    MILL_TRY(scan_line(scanner));
  }
  if (!scanner->comment_line) return MILL_OK;
  scanner->place.line = scanner->comment_line;
  return REFUSE(scanner, "the comment that opens with /* is never closed with */");
}

enum mill_status mill_tokens_read(struct mill_tokens *tokens, struct mill_lines *lines,
                                  struct mill_error *error) {
  return read_lines(&(struct scanner){.tokens = tokens, .error = error}, lines);
}

void mill_tokens_free(struct mill_tokens *tokens) {
  free(tokens->items);
  mill_buffer_free(&tokens->pool);
}

const char *mill_token_text(const struct mill_tokens *tokens, int index) {
  return index >= 0 && index < tokens->count ? tokens->pool.text + tokens->items[index].start : "";
}

bool mill_token_is(const struct mill_tokens *tokens, int index, const char *marks) {
  const char mark = *mill_token_text(tokens, index);
  return mark && tokens->items[index].kind == MILL_TOKEN_MARK && strchr(marks, mark);
}

struct mill_excerpt mill_token_excerpt(const struct mill_tokens *tokens, int index) {
  struct mill_excerpt excerpt;
  const char *text = mill_token_text(tokens, index);
  const int length = mill_excerpt_length(text, strlen(text));
  const enum mill_token_kind kind = tokens->items[index].kind;
  const char *quote = kind == MILL_TOKEN_QUOTED ? "\"" : "";
  if (kind == MILL_TOKEN_MARK) quote = "'";
  (void)snprintf(excerpt.text, sizeof excerpt.text, "%s%.*s%s%s", quote, length, text,
                 text[length] ? "..." : "", quote);
  return excerpt;
}

void mill_tokens_blame(const struct mill_tokens *tokens, struct mill_place place, const char *path,
                       struct mill_error *error, const char *format, ...) {
  char cause[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  if (tokens->path) place = tokens->place;
  mill_case_blame(tokens->settings, place, tokens->path && !*path ? tokens->path : path, cause, error);
}

enum mill_status mill_tokens_warn(const struct mill_tokens *tokens, struct mill_place place,
                                  const char *sentence, struct mill_error *error) {
  struct mill_node *top = &tokens->settings->top;
  struct mill_buffer text = {0};
  if (top->warnings && strlen(top->warnings) > sizeof error->message)
    return MILL_OK; /* enough has been said */
  mill_tokens_blame(tokens, place, "", error, "%s", sentence);
  mill_buffer_print(&text, "%s%s\n", top->warnings ? top->warnings : "", error->message);
  free(top->warnings);
  top->warnings = mill_buffer_take(&text);
  return top->warnings ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}
