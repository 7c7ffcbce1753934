#include "cli/page.h"

#include <fnmatch.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "cli/terminal.h"
#include "setup/model_read.h"

enum {
  WIDTH = 100,
  NAME_WIDTH = 44,
  VALUE_WIDTH = 9,
  GAP = 2,
  MAX_COLUMNS = 16,
  MAX_ROWS = 60,
  INLINE_ITEMS = 4
};

struct mill_figure mill_figure(double value) {
  struct mill_figure figure = {"-"};
  const double size = fabs(value);
  if (value == round(value) ? size < 1e9 : size >= 1000 && size < 1e9)
    snprintf(figure.text, sizeof figure.text, "%.0f", value + 0.0);
  else if (!isnan(value))
    snprintf(figure.text, sizeof figure.text, "%.4g", value);
  return figure;
}

static int decimals_in(const double *values, int count, double unit) {
  double largest = 0;
  for (int i = 0; i < count; i++)
    if (isfinite(values[i])) largest = fmax(largest, fabs(values[i] / unit));
  if (largest == 0) return 0;
  const int most = (int)fmin(fmax(4 - floor(log10(largest)), 0), 9);
  /* A column of round numbers, such as dimensions, is shown in full; any other to four digits. */
  for (int decimals = 0; decimals <= most + 1; decimals++) {
    bool exact = true;
    for (int i = 0; i < count; i++) {
      const double scaled = values[i] / unit * pow(10, decimals);
      if (fabs(scaled - round(scaled)) > 1e-6) exact = false;
    }
    if (exact && largest * pow(10, decimals) > 0.5) return decimals;
  }
  return most > 0 ? most - 1 : 0;
}

int mill_figure_decimals(const double *values, int count) {
  return decimals_in(values, count, 1);
}

struct mill_figure mill_figure_fixed(double value, int decimals) {
  if (!(fabs(value) < 1e9)) return mill_figure(value);
  struct mill_figure figure;
  const bool vanishes = fabs(value) * pow(10, decimals) <= 0.5;
  snprintf(figure.text, sizeof figure.text, "%.*f", decimals, vanishes ? 0 : value);
  return figure;
}

void mill_page_heading(struct mill_page *page, const char *heading) {
  page->heading = heading;
}

static void begin_line(struct mill_page *page) {
  if (page->heading) {
    if (page->started) putchar('\n');
    page->indented = *page->heading;
    if (page->indented) mill_print(stdout, "%s\n", page->heading);
  }
  page->heading = NULL;
  page->started = true;
  if (page->indented) fputs("  ", stdout);
}

void mill_page_text(struct mill_page *page, const char *format, ...) {
  begin_line(page);
  va_list arguments;
  va_start(arguments, format);
  mill_print_list(stdout, format, arguments);
  va_end(arguments);
  putchar('\n');
}

void mill_page_title(struct mill_page *page) {
  const char *title = page->settings ? mill_case_title(page->settings) : NULL;
  if (!title || !*title) return;
  begin_line(page);
  for (const char *line = title; *line; line += strspn(line, "\n\t")) {
    const int length = (int)strcspn(line, "\n\t");
    mill_print(stdout, "%s%.*s", line > title ? " " : "", length, line);
    line += length;
  }
  putchar('\n');
  mill_page_heading(page, "");
}

const struct mill_summary_item *mill_page_take(struct mill_page *page, const char *key) {
  const struct mill_summary_item *item = mill_result_find(page->result, key);
  if (item) page->shown[item - page->result->items] = true;
  return item;
}

/* The next item not yet shown, by the order of the patterns and then of the result. With `lists` it is a
 * list, of `count` values unless that is negative; without, it fits on a line. */
static const struct mill_summary_item *take_next(struct mill_page *page, const char *keys, bool lists,
                                                 int count) {
  for (const char *word = keys; *word; word += strspn(word, " ")) {
    char pattern[128];
    snprintf(pattern, sizeof pattern, "%.*s", (int)strcspn(word, " "), word);
    word += strcspn(word, " ");
    for (int i = 0; i < page->result->item_count; i++) {
      const struct mill_summary_item *item = &page->result->items[i];
      if (page->shown[i] || fnmatch(pattern, item->key, 0) != 0) continue;
      if (lists && (item->type != MILL_ITEM_LIST || (count >= 0 && item->count != count))) continue;
      if (!lists && item->type == MILL_ITEM_LIST && item->count > INLINE_ITEMS) continue;
      page->shown[i] = true;
      return item;
    }
  }
  return NULL;
}

struct mill_shown_unit mill_page_unit(const struct mill_page *page, const char *key) {
  const struct mill_inch_unit *twin =
      page->settings && mill_case_shows_inches(page->settings) ? mill_twin_shown(key) : NULL;
  if (twin) return (struct mill_shown_unit){twin->text, twin->factor, mill_twin_name(key, twin)};
  struct mill_shown_unit unit = {.text = *mill_unit_of(key)->ending ? mill_unit_of(key)->text : "",
                                 .factor = 1};
  snprintf(unit.key.text, sizeof unit.key.text, "%s", key);
  return unit;
}

struct mill_figure mill_page_quantity(const struct mill_page *page, const char *key, double value) {
  const struct mill_shown_unit unit = mill_page_unit(page, key);
  struct mill_figure figure = mill_figure(mill_convert_exactly(value, 1 / unit.factor));
  const size_t length = strlen(figure.text);
  if (*unit.text && !isnan(value))
    snprintf(figure.text + length, sizeof figure.text - length, " %s", unit.text);
  return figure;
}

/* A negative number of decimals leaves the choice to the value. */
static struct mill_figure cell(const struct mill_summary_item *item, double factor, int index, int decimals) {
  struct mill_figure figure = {"-"};
  const char *label = mill_item_label(item, index);
  if (label) snprintf(figure.text, sizeof figure.text, "%s", label);
  if (item->labels || index >= item->count) return figure;
  const double value = item->values[index] / factor;
  return decimals < 0 ? mill_figure(value) : mill_figure_fixed(value, decimals);
}

static void print_line(struct mill_page *page, const struct mill_summary_item *item) {
  const struct mill_shown_unit unit = mill_page_unit(page, item->key);
  begin_line(page);
  mill_print(stdout, "%-*s %*s", NAME_WIDTH + (page->indented ? 0 : 2), item->long_name, VALUE_WIDTH,
             cell(item, unit.factor, 0, -1).text);
  for (int i = 1; i < item->count; i++)
    mill_print(stdout, ", %s", cell(item, unit.factor, i, -1).text);
  const bool has_unit = *unit.text && (item->count > 1 || (item->count == 1 && !isnan(item->values[0])));
  mill_print(stdout, "%s%s\n", has_unit ? " " : "", has_unit ? unit.text : "");
}

struct column {
  const struct mill_summary_item *item;
  const char *unit;
  double factor;
  int width, decimals, heading_lines;
};

/* Length of the part of a heading that fits on one line. */
static int fitting(const char *text, int width) {
  int length = (int)strcspn(text, " ");
  while (text[length]) {
    const int longer = length + 1 + (int)strcspn(text + length + 1, " ");
    if (longer > width) break;
    length = longer;
  }
  return length;
}

static const char *next_line(const char *text, int width) {
  text += fitting(text, width);
  return *text ? text + 1 : text;
}

static int larger(int a, size_t b) {
  return a > (int)b ? a : (int)b;
}

static struct column measure(const struct mill_page *page, const struct mill_summary_item *item) {
  const struct mill_shown_unit unit = mill_page_unit(page, item->key);
  struct column column = {item,
                          unit.text,
                          unit.factor,
                          (int)strlen(unit.text),
                          decimals_in(item->values, item->count, unit.factor),
                          0};
  for (int row = 0; row < item->count; row++)
    column.width = larger(column.width, strlen(cell(item, column.factor, row, column.decimals).text));
  for (const char *word = item->long_name; *word; word = next_line(word, 0))
    column.width = larger(column.width, (size_t)fitting(word, 0));
  for (;; column.width++) {
    column.heading_lines = 0;
    for (const char *text = item->long_name; *text; text = next_line(text, column.width))
      column.heading_lines++;
    if (column.heading_lines <= 3) return column;
  }
}

static void print_headings(struct mill_page *page, const char *counter, const struct column *columns,
                           int count) {
  int lines = 0;
  bool units = false;
  for (int c = 0; c < count; c++) {
    lines = larger(lines, (size_t)columns[c].heading_lines);
    units = units || *columns[c].unit;
  }
  for (int below = lines - 1; below >= (units ? -1 : 0); below--) {
    begin_line(page);
    if (counter) mill_print(stdout, "%*s", larger(3, strlen(counter)), below == 0 ? counter : "");
    int blanks = 0; /* held back, so that no line ends in them */
    for (const struct column *column = columns; column < columns + count; column++) {
      const char *text = below >= column->heading_lines ? "" : column->item->long_name;
      for (int skipped = column->heading_lines - 1; skipped > below; skipped--)
        text = next_line(text, column->width);
      if (below < 0) text = column->unit;
      blanks += GAP + column->width;
      if (!*text) continue;
      mill_print(stdout, "%*.*s", blanks, fitting(text, column->width), text);
      blanks = 0;
    }
    putchar('\n');
  }
}

static void print_table(struct mill_page *page, const char *counter, const struct column *columns,
                        int count) {
  print_headings(page, counter, columns, count);
  const int rows = columns[0].item->count, shown = rows > MAX_ROWS ? MAX_ROWS - 10 : rows;
  for (int row = 0; row < shown; row++) {
    begin_line(page);
    if (counter) mill_print(stdout, "%*d", larger(3, strlen(counter)), row + 1);
    for (const struct column *column = columns; column < columns + count; column++)
      mill_print(stdout, "%*s", GAP + column->width,
                 cell(column->item, column->factor, row, column->decimals).text);
    putchar('\n');
  }
  if (shown < rows) mill_page_text(page, "... and %d more rows; --json prints them all", rows - shown);
}

void mill_page_table(struct mill_page *page, const char *counter, const char *keys) {
  struct column columns[MAX_COLUMNS];
  const int margin = 2 + (counter ? (int)strlen(counter) : 0);
  int count = 0, width = margin;
  for (const struct mill_summary_item *item = take_next(page, keys, true, -1); item;
       item = take_next(page, keys, true, item->count)) {
    const struct column column = measure(page, item);
    if (count == MAX_COLUMNS || (count > 0 && width + GAP + column.width > WIDTH)) {
      print_table(page, counter, columns, count);
      putchar('\n');
      count = 0;
      width = margin;
    }
    columns[count++] = column;
    width += GAP + column.width;
  }
  if (count > 0 && columns[0].item->count > 0) print_table(page, counter, columns, count);
}

void mill_page_lines(struct mill_page *page, const char *keys) {
  for (const struct mill_summary_item *item; (item = take_next(page, keys, false, -1));)
    print_line(page, item);
}

void mill_page_skip(struct mill_page *page, const char *keys) {
  while (take_next(page, keys, false, -1) || take_next(page, keys, true, -1)) {
  }
}

void mill_page_rest(struct mill_page *page) {
  const struct mill_result *result = page->result;
  mill_page_heading(page, page->indented ? "Other results" : "");
  for (int i = 0; i < result->item_count; i++)
    if (result->items[i].type != MILL_ITEM_LIST) mill_page_lines(page, result->items[i].key);
  for (int i = 0; i < result->item_count; i++) {
    if (page->shown[i]) continue;
    if (!page->heading) mill_page_heading(page, "");
    mill_page_table(page, NULL, "*");
  }
}
