/* A summary for people, on standard output. Words come from an item's long_name, the unit from its key.
 * The page remembers what it has shown, so that the rest can follow. Absent keys are passed over. */
#ifndef MILL_CLI_PAGE_H
#define MILL_CLI_PAGE_H

#include "base/result.h"
#include "case/case.h"
#include "jobs/call.h"

struct mill_page {
  const struct mill_call *call;
  const struct mill_case *settings; /* may be NULL */
  const struct mill_result *result;
  void *context;       /* the task's */
  bool *shown;         /* [result->item_count] */
  const char *heading; /* waits for the first line under it */
  bool started, indented;
};

/* A number to four significant digits, "-" for NaN: printf("%s", mill_figure(x).text). */
struct mill_figure {
  char text[32];
};
struct mill_figure mill_figure(double value);
/* For numbers that stand together: the decimals that suit them all, and one of them written so. */
int mill_figure_decimals(const double *values, int count);
struct mill_figure mill_figure_fixed(double value, int decimals);

/* A metric key's unit as the page shows it: in inches, if the case asks for that. */
struct mill_shown_unit {
  const char *text;          /* "" for none */
  double factor;             /* divide a value by it */
  struct mill_twin_name key; /* the key with that unit's ending */
};
struct mill_shown_unit mill_page_unit(const struct mill_page *page, const char *key);
/* A value of that key with its unit: "2.5 mm" or "0.09843 in". */
struct mill_figure mill_page_quantity(const struct mill_page *page, const char *key, double value);

/* The case's title, if it has one. */
void mill_page_title(struct mill_page *page);
/* Starts a block. The heading ("" for none) appears only if something follows it. */
void mill_page_heading(struct mill_page *page, const char *heading);
/* A free line; the newline is added. */
void mill_page_text(struct mill_page *page, const char *format, ...) MILL_PRINTF(2);
/* The item, now counted as shown; NULL when absent. */
const struct mill_summary_item *mill_page_take(struct mill_page *page, const char *key);

/* `keys` is a list of keys or shell patterns, separated by spaces: "power_* torque_mean_nm". These touch only
 * what has not been shown. */
/* A line each: name, value, unit. Lists of more than four values are left for a table. */
void mill_page_lines(struct mill_page *page, const char *keys);
/* The lists among them that are as long as the first, as columns. `counter` heads a column 1, 2, ...; or
 * NULL. */
void mill_page_table(struct mill_page *page, const char *counter, const char *keys);
/* Leaves details to --json and the file. */
void mill_page_skip(struct mill_page *page, const char *keys);
/* Whatever is left: numbers as lines, lists of equal length as tables. */
void mill_page_rest(struct mill_page *page);

#endif
