/* What a job produces: a summary, named arrays and warnings. It knows no file format.
 * Values are in the units that users see: a summary key ends in its unit, and an array names its own.
 * The functions that add copy all that they are given. They return nothing: when memory runs out the
 * result remembers, and mill_result_status says so once at the end. */
#ifndef MILL_BASE_RESULT_H
#define MILL_BASE_RESULT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum mill_item_type { MILL_ITEM_NUMBER, MILL_ITEM_LIST, MILL_ITEM_CATEGORY };

struct mill_summary_item {
  char *key, *long_name;
  enum mill_item_type type;
  int count;
  double *values;            /* [count]; NaN is "none"; a category holds the index of its label */
  const char *const *labels; /* a category's labels: static, ended by NULL */
};

enum { MILL_ARRAY_MAX_RANK = 8 };

struct mill_array {
  const char *path;                        /* "spectrum/force_x" */
  const char *units, *long_name;           /* units: "N", "um", "mm^2", "s"; "1" for none */
  int rank;                                /* 0 for a single number */
  size_t shape[MILL_ARRAY_MAX_RANK];       /* the last dimension runs fastest */
  const char *scales[MILL_ARRAY_MAX_RANK]; /* path of each dimension's coordinate array, or NULL */
  const double *values;
};

struct mill_attribute {
  char *path, *name, *text; /* path of a group or an array; "" is the root */
};

struct mill_result {
  const char *kind; /* the job's name, static: "run", "lobes" */
  int item_count, array_count, attribute_count, warning_count;
  struct mill_summary_item *items;
  struct mill_array *arrays;
  struct mill_attribute *attributes;
  char **warnings;
  bool out_of_memory;
};

/* A result starts as `struct mill_result result = {0}`, and is that again after being freed. */
void mill_result_free(struct mill_result *result);
enum mill_status mill_result_status(const struct mill_result *result, struct mill_error *error);

void mill_result_number(struct mill_result *result, const char *key, const char *long_name, double value);
void mill_result_list(struct mill_result *result, const char *key, const char *long_name,
                      const double *values, int count);
/* A list of categories: each code is the index of a label. */
void mill_result_labelled_list(struct mill_result *result, const char *key, const char *long_name,
                               const char *const *labels, const double *codes, int count);
void mill_result_category(struct mill_result *result, const char *key, const char *long_name,
                          const char *const *labels, int index);

/* Adds the array and returns its values, for the caller to fill if array->values is NULL (they start as
 * zeros). NULL when out of memory. */
double *mill_result_array(struct mill_result *result, const struct mill_array *array);
/* The same for one dimension. `values` and `scale` may be NULL. */
double *mill_result_series(struct mill_result *result, const char *path, const char *units,
                           const char *long_name, const double *values, size_t count, const char *scale);

void mill_result_attribute(struct mill_result *result, const char *path, const char *name, const char *text);
/* Names the array that viewers draw for its group (NeXus NXdata). A file opens on the first one named. */
void mill_result_plot(struct mill_result *result, const char *array_path);
/* A whole sentence that says what to change. A repeated warning is kept once. */
void mill_result_warn(struct mill_result *result, const char *format, ...) MILL_PRINTF(2);
bool mill_result_has_warning(const struct mill_result *result, const char *text);

/* NULL when absent. */
const struct mill_summary_item *mill_result_find(const struct mill_result *result, const char *key);
const struct mill_array *mill_result_find_array(const struct mill_result *result, const char *path);
const char *mill_result_text(const struct mill_result *result, const char *path, const char *attribute);
/* A number, or NaN when absent. */
double mill_result_value(const struct mill_result *result, const char *key);

static inline int mill_item_label_count(const struct mill_summary_item *item) {
  int count = 0;
  while (item->labels && item->labels[count])
    count++;
  return count;
}

/* The word for one value of a category, or of a list of them. NULL for "none", and for a plain number. */
static inline const char *mill_item_label(const struct mill_summary_item *item, int index) {
  const double code = index < item->count ? item->values[index] : -1;
  return code >= 0 && code < mill_item_label_count(item) ? item->labels[(int)code] : NULL;
}

static inline size_t mill_array_size(const struct mill_array *array) {
  size_t count = 1;
  for (int d = 0; d < array->rank; d++)
    count *= array->shape[d];
  return count;
}

#endif
