#include "setup/sheet.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "case/lookup.h"
#include "text/inches.h"
#include "text/number.h"
#include "text/quantity.h"
#include "text/words.h"

/* A mean is typed to about three digits. */
#define FOOTER_ROUNDING 0.005

#define REFUSE(sheet, row, column, ...) MILL_REFUSE_CELL(&(sheet)->columns, row, column, error, __VA_ARGS__)

static const char *unit_of(const struct mill_sheet *sheet, int field) {
  return mill_unit_of(mill_key_name(sheet->keys[field]))->text;
}

/* Without spaces, hyphens and underscores, so that "Radial run-out" is radial_runout. */
static bool is_named(const char *typed, const char *name) {
  for (;; typed++, name++) {
    typed += strspn(typed, " -_.");
    name += strspn(name, "_");
    if (!*name) return !*typed || mill_same_word(typed, "angle");
    if (mill_lower(*typed) != *name) return false;
  }
}

/* Numbered rows must be in order, or their values would go to other items. A row without a number among
 * them is no item at all. */
static enum mill_status check_numbering(struct mill_sheet *sheet, int column, struct mill_error *error) {
  const double *numbers = sheet->columns.items[column].values;
  sheet->numbered = !isnan(numbers[0]);
  for (int row = 1; row < sheet->columns.rows; row++) {
    const char *label = mill_columns_text(&sheet->columns, row, column);
    if (fabs(numbers[row] - numbers[row - 1] - 1) > 0)
      return REFUSE(sheet, row, column, "found %s %g after %s %g; list every %s once, in order", sheet->item,
                    numbers[row], sheet->item, numbers[row - 1], sheet->item);
    if (isnan(numbers[row]) && !isnan(numbers[row - 1]) && !mill_is_digit(*label))
      mill_columns_warn(
          &sheet->columns, sheet->columns.lines[row],
          "this row has no number, unlike the one above, but was read as a %s. If it is a footer, remove it.",
          sheet->item);
  }
  return MILL_OK;
}

/* Whether the column's heading is one of the field's. In "feed/rev", the unit must speak of "rev". */
static bool has_heading(const struct mill_sheet *sheet, const struct mill_text_column *column, int field) {
  for (const char *name = sheet->fields[field].names; *name; name += strspn(name, "|")) {
    char word[32], per[8] = "";
    const size_t length = strcspn(name, "/|"), whole = strcspn(name, "|");
    mill_copy_text(word, sizeof word, name, length);
    if (whole > length) mill_copy_text(per, sizeof per, name + length + 1, whole - length - 1);
    if (is_named(column->name, word) && (!*per || mill_find_word(column->unit, per))) return true;
    name += whole;
  }
  return sheet->ignores_text && is_named(column->name, mill_key_name(sheet->keys[field]));
}

/* Of two fields with one heading, such as "speed", the unit must choose. -1 if there is none. */
static enum mill_status find_field(const struct mill_sheet *sheet, int column, int *found,
                                   struct mill_error *error) {
  const struct mill_text_column *item = &sheet->columns.items[column];
  *found = -1;
  for (int field = 0; field < sheet->field_count; field++) {
    if (!has_heading(sheet, item, field)) continue;
    if (*found >= 0 && !*item->unit)
      return REFUSE(sheet, -1, column, "could be %s or %s; give its unit", mill_key_name(sheet->keys[*found]),
                    mill_key_name(sheet->keys[field]));
    if (*found < 0 || !isnan(mill_quantity_factor(item->unit, unit_of(sheet, field)))) *found = field;
  }
  return MILL_OK;
}

static enum mill_status place_column(struct mill_sheet *sheet, int column, struct mill_error *error) {
  static const char *const remarks[] = {"note", "comment", "remark", NULL};
  const char *const counters[] = {sheet->item, "no", "nr", "number", "index", "#", NULL};
  const char *name = sheet->columns.items[column].name;
  int field = -1;
  int texts = 0;
  while (texts < sheet->columns.rows && isnan(sheet->columns.items[column].values[texts]))
    texts++;
  const bool is_text = sheet->ignores_text && texts == sheet->columns.rows;
  if (is_text && is_named(name, "time") && !*sheet->columns.items[column].unit) return MILL_OK; /* of day */
  MILL_TRY(find_field(sheet, column, &field, error));
  if (field >= 0) {
    if (sheet->column_of[field] >= 0)
      return REFUSE(sheet, -1, column, "given twice; the other is column %d", sheet->column_of[field] + 1);
    sheet->column_of[field] = column;
    return MILL_OK;
  }
  if (mill_prefix_length(name, remarks) || is_text) return MILL_OK;
  const int counter = mill_prefix_length(name, counters);
  const bool counts = counter && (is_named(name + counter, "") || is_named(name + counter, "no") ||
                                  is_named(name + counter, "number"));
  if (counts || (!*name && column == 0 && sheet->columns.names_line))
    return check_numbering(sheet, column, error);
  struct mill_buffer allowed = {0};
  for (field = 0; field < sheet->field_count; field++)
    mill_buffer_print(&allowed, "%.*s, ", (int)strcspn(sheet->fields[field].names, "|"),
                      sheet->fields[field].names);
  mill_columns_blame(&sheet->columns, -1, column, error, "%s; allowed: %s, %snote",
                     *name ? "unknown name" : "it has no name", sheet->item,
                     allowed.text ? allowed.text : "");
  mill_buffer_free(&allowed);
  return MILL_BAD_INPUT;
}

static enum mill_status refuse_value(const struct mill_sheet *sheet, int row, int field, const char *found,
                                     struct mill_error *error) {
  const struct mill_key *key = sheet->keys[field];
  const struct mill_unit *unit = mill_unit_of(mill_key_name(key));
  struct mill_buffer allowed = {0};
  mill_key_describe(key, key->choices ? MILL_KEY_CHOICE : MILL_KEY_NUMBER, &allowed);
  if (*unit->ending) mill_buffer_print(&allowed, " %s", unit->text);
  const enum mill_status status = REFUSE(sheet, row, sheet->column_of[field], "found %s; allowed: %s",
                                         *found ? found : "an empty cell", allowed.text ? allowed.text : "");
  mill_buffer_free(&allowed);
  return status;
}

/* Brings a column into its key's unit, and a choice to its index. */
static enum mill_status convert(struct mill_sheet *sheet, int field, struct mill_error *error) {
  const int column = sheet->column_of[field];
  const struct mill_key *key = sheet->keys[field];
  const char *unit = sheet->columns.items[column].unit, *wanted = unit_of(sheet, field);
  /* "Dimensions in mm" need not mean the runout, which is in um. */
  static const char *const runout[] = {"runout", "run-out", NULL};
  const bool small = strcmp(wanted, "um") == 0;
  if (strcmp(wanted, "1") != 0 && !is_named(sheet->columns.items[column].name, mill_key_name(key)))
    mill_columns_find_unit(
        &sheet->columns, column,
        &(struct mill_unit_search){wanted, small ? runout : NULL, small ? 0 : 0.01, small ? 1 : 0});
  const double factor = *unit && !key->choices ? mill_quantity_factor(unit, wanted) : 1;
  if (isnan(factor))
    return REFUSE(sheet, -1, column, "found the unit %s; allowed: one like %s", unit, wanted);
  if (fabs(factor - 1) > 1e-9 && is_named(sheet->columns.items[column].name, mill_key_name(key)))
    return REFUSE(sheet, -1, column, "is in %s, but its name says %s", unit, wanted);
  double *values = sheet->columns.items[column].values;
  for (int row = 0; row < sheet->columns.rows; row++) {
    const char *text = isnan(values[row]) ? mill_columns_text(&sheet->columns, row, column) : NULL;
    if (text && sheet->fields[field].optional && (!*text || strcmp(text, "-") == 0)) continue;
    if (text && key->choices) values[row] = mill_key_choice(key, text);
    if (text && !(values[row] >= 0)) return refuse_value(sheet, row, field, text, error);
    if (text) continue;
    values[row] = mill_convert_exactly(values[row], factor);
    if (key->choices || !mill_key_allows(key, values[row]))
      return refuse_value(sheet, row, field, mill_number_format(values[row]).text, error);
    for (int other = 0; other < field; other++)
      if (mill_keys_are_rivals(key, sheet->keys[other]) && sheet->fields[field].optional &&
          !isnan(mill_sheet_value(sheet, row, other)))
        return REFUSE(sheet, row, column, "the row has %s too; leave one of them empty",
                      mill_key_name(sheet->keys[other]));
  }
  return MILL_OK;
}

/* A footer may have no label, or one that we do not know. It is then recognised by its values. */
static void check_last_row(struct mill_sheet *sheet) {
  const int above = sheet->columns.rows - 1;
  int means = 0, sums = 0, used = 0, varying = 0;
  for (int field = 0; field < sheet->field_count && above >= 2; field++) {
    const double last = mill_sheet_value(sheet, above, field);
    double sum = 0, largest = 0;
    bool varies = false;
    if (isnan(last) || sheet->keys[field]->choices) continue;
    for (int row = 0; row < above; row++) {
      sum += mill_sheet_value(sheet, row, field);
      largest = fmax(largest, fabs(mill_sheet_value(sheet, row, field)));
      varies = varies || mill_sheet_value(sheet, row, field) != last;
    }
    const double rounding = FOOTER_ROUNDING * largest;
    used++;
    varying += varies;
    means += fabs(sum / above - last) <= rounding;
    sums += fabs(sum - last) <= rounding;
  }
  if (varying > 0 && (used > 1 || above > 2) && (means == used || sums == used))
    mill_columns_warn(
        &sheet->columns, sheet->columns.lines[above],
        "this row holds the %s of those above, but was read as a %s. If it is a footer, remove it.",
        means == used ? "means" : "sums", sheet->item);
}

enum mill_status mill_sheet_read(const char *path, struct mill_sheet *sheet, struct mill_error *error) {
  const struct mill_key *list = NULL;
  MILL_TRY(mill_columns_read(path, &sheet->columns, error));
  MILL_TRY(mill_case_key(sheet->list, &list, error));
  if (sheet->columns.rows > list->max)
    return REFUSE(sheet, (int)list->max, -1, "found %d rows, past the limit of %.0f", sheet->columns.rows,
                  list->max);
  for (int field = 0; field < sheet->field_count; field++) {
    sheet->column_of[field] = -1;
    MILL_TRY(mill_case_key(sheet->fields[field].key, &sheet->keys[field], error));
  }
  for (int column = 0; column < sheet->columns.count; column++)
    MILL_TRY(place_column(sheet, column, error));
  for (int field = 0; field < sheet->field_count; field++)
    if (sheet->column_of[field] >= 0) MILL_TRY(convert(sheet, field, error));
  if (!sheet->numbered) check_last_row(sheet);
  return MILL_OK;
}

double mill_sheet_value(const struct mill_sheet *sheet, int row, int field) {
  return sheet->column_of[field] < 0 ? NAN : sheet->columns.items[sheet->column_of[field]].values[row];
}

void mill_sheet_write(const struct mill_sheet *sheet, int row, int first, int end, struct mill_buffer *text) {
  for (int field = first; field < end; field++) {
    const struct mill_key *key = sheet->keys[field];
    const double value = mill_sheet_value(sheet, row, field);
    if (isnan(value)) continue;
    if (key->choices)
      mill_buffer_print(text, " %s = \"%s\";", mill_key_name(key), key->choices[(int)value]);
    else
      mill_buffer_print(text, " %s = %s;", mill_key_name(key), mill_number_format(value).text);
  }
}
