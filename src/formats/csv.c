#include "formats/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/result_path.h"
#include "base/units.h"
#include "formats/result_table.h"
#include "text/number.h"

enum { WINDOW_BUDGET = 1 << 20 /* values, over all columns */, LEAST_WINDOW = 256, REPORT_ROWS = 4096 };

static void end_cell(const struct mill_csv *csv, bool last) {
  putc_unlocked(last ? '\n' : csv->decimal_comma ? ';' : ',', csv->stream);
}

static void write_number(const struct mill_csv *csv, double value, bool last) {
  char text[MILL_DECIMAL_SIZE];
  const int length = mill_decimal_write(value, text);
  for (int i = 0; i < length; i++)
    putc_unlocked(text[i] == '.' && csv->decimal_comma ? ',' : text[i], csv->stream);
  end_cell(csv, last);
}

static void write_span(const struct mill_csv *csv, const char *text, size_t length, bool last) {
  const size_t start = strspn(text, " \t\r\n");
  const bool formula = start < length && strchr("=+-@", text[start]);
  const bool quoted = formula || strcspn(text, ",;\"#") < length;
  fputs(formula ? "\"'" : quoted ? "\"" : "", csv->stream);
  for (size_t i = 0; i < length; i++) {
    if (text[i] == '\xc2' && (text[i + 1] & 0xe0) == 0x80) { /* the controls from U+0080 */
      fputc(' ', csv->stream);
      i++;
      continue;
    }
    if (text[i] == '"') fputc('"', csv->stream);
    fputc((unsigned char)text[i] < ' ' || text[i] == '\x7f' ? ' ' : text[i], csv->stream);
  }
  if (quoted) fputc('"', csv->stream);
  end_cell(csv, last);
}

static void write_text(const struct mill_csv *csv, const char *text, bool last) {
  write_span(csv, text, strlen(text), last);
}

void mill_csv_summary(const struct mill_csv *csv, const struct mill_result *result) {
  static const char *const headings[] = {"key", "item", "value", "unit", "meaning", NULL};
  for (const char *const *heading = headings; *heading; heading++)
    write_text(csv, *heading, !heading[1]);
  for (const struct mill_summary_item *item = result->items; item < result->items + result->item_count;
       item++) {
    const char *unit = mill_unit_of(item->key)->text;
    for (int i = 0; i < item->count; i++) {
      const char *label = mill_item_label(item, i);
      write_text(csv, item->key, false);
      item->type == MILL_ITEM_LIST ? write_number(csv, i + 1, false) : end_cell(csv, false);
      label ? write_text(csv, label, false) : write_number(csv, item->values[i], false);
      write_text(csv, strcmp(unit, "1") == 0 ? "" : unit, false);
      write_text(csv, item->long_name, true);
    }
  }
}

/* The part of a column's array that is in memory. */
struct window {
  double *values;
  size_t first, count;
  const char *labels; /* a line each, or NULL */
};

struct transfer {
  const struct mill_csv *csv;
  struct mill_reader *reader;
  struct mill_result_table table;
  struct window *windows; /* [table.count] */
  size_t window_size;
};

static void write_header(const struct transfer *transfer) {
  for (int c = 0; c < transfer->table.count; c++) {
    const struct mill_array *array = transfer->table.columns[c].array;
    char heading[sizeof(struct mill_path)];
    if (!array)
      snprintf(heading, sizeof heading, "index_%d", c + 1);
    else if (*array->units && strcmp(array->units, "1") != 0)
      snprintf(heading, sizeof heading, "%s (%s)", mill_path_name(array->path), array->units);
    else
      snprintf(heading, sizeof heading, "%s", mill_path_name(array->path));
    write_text(transfer->csv, heading, c + 1 == transfer->table.count);
  }
}

static const char *find_label(const char *labels, double code) {
  if (!(code >= 0 && code < 1e9) || code != floor(code)) return NULL;
  for (int i = 0; labels && i < (int)code; i++) {
    labels = strchr(labels, '\n');
    if (labels) labels++;
  }
  return labels;
}

static enum mill_status write_cell(struct transfer *transfer, int c, const size_t *place,
                                   struct mill_error *error) {
  const struct mill_table_column *column = &transfer->table.columns[c];
  struct window *window = &transfer->windows[c];
  size_t index = 0;
  for (int d = 0; d < transfer->table.lead->rank; d++)
    index += place[d] * column->strides[d];
  if (column->array && (index < window->first || index >= window->first + window->count)) {
    const size_t left = mill_array_size(column->array) - index;
    window->first = index;
    window->count = left < transfer->window_size ? left : transfer->window_size;
    MILL_TRY(
        mill_reader_values(transfer->reader, column->array, index, window->count, window->values, error));
  }
  const double value = column->array ? window->values[index - window->first] : (double)index + 1;
  const char *label = window->labels ? find_label(window->labels, value) : NULL;
  const bool last = c + 1 == transfer->table.count;
  label ? write_span(transfer->csv, label, strcspn(label, "\n"), last)
        : write_number(transfer->csv, value, last);
  return MILL_OK;
}

static enum mill_status write_rows(struct transfer *transfer, const struct mill_progress *progress,
                                   struct mill_error *error) {
  const struct mill_array *lead = transfer->table.lead;
  const size_t rows = mill_array_size(lead);
  size_t place[MILL_ARRAY_MAX_RANK] = {0};
  for (size_t row = 0; row < rows && !ferror(transfer->csv->stream); row++) {
    if (row % REPORT_ROWS == 0) MILL_TRY(mill_progress_report(progress, (double)row, (double)rows, error));
    for (int c = 0; c < transfer->table.count; c++)
      MILL_TRY(write_cell(transfer, c, place, error));
    for (int d = lead->rank - 1; d >= 0 && ++place[d] == lead->shape[d]; d--)
      place[d] = 0;
  }
  return MILL_OK;
}

enum mill_status mill_csv_table(const struct mill_csv *csv, struct mill_reader *reader,
                                const struct mill_array *lead, const struct mill_progress *progress,
                                struct mill_error *error) {
  struct transfer transfer = {.csv = csv, .reader = reader};
  MILL_TRY(mill_result_table_make(mill_reader_result(reader), lead, &transfer.table, error));
  const size_t count = (size_t)transfer.table.count;
  transfer.window_size = LEAST_WINDOW + WINDOW_BUDGET / count;
  transfer.windows = calloc(count, sizeof *transfer.windows);
  double *values = malloc(count * transfer.window_size * sizeof *values);
  enum mill_status status = transfer.windows && values ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    for (size_t c = 0; c < count; c++) {
      const struct mill_array *array = transfer.table.columns[c].array;
      transfer.windows[c] =
          (struct window){.values = values + c * transfer.window_size,
                          .labels = array ? mill_reader_attribute(reader, array->path, "labels") : NULL};
    }
    write_header(&transfer);
    flockfile(csv->stream);
    status = write_rows(&transfer, progress, error);
    funlockfile(csv->stream);
  }
  free(values);
  free(transfer.windows);
  free(transfer.table.columns);
  return status;
}
