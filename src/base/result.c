#include "base/result.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *noted(struct mill_result *result, void *memory) {
  if (!memory) result->out_of_memory = true;
  return memory;
}

static char *copy_text(struct mill_result *result, const char *text) {
  return text ? noted(result, strdup(text)) : NULL;
}

/* Zeros if `values` is NULL. */
static double *copy_values(struct mill_result *result, const double *values, size_t count) {
  double *copy = noted(result, calloc(count ? count : 1, sizeof *copy));
  if (copy && values) memcpy(copy, values, count * sizeof *copy);
  return copy;
}

/* The list with room for one more item, or NULL. */
static void *grown(struct mill_result *result, void *items, int count, size_t size) {
  return noted(result, realloc(items, ((size_t)count + 1) * size));
}

static void free_item(struct mill_summary_item *item) {
  free(item->key);
  free(item->long_name);
  free(item->values);
}

static void free_array(struct mill_array *array) {
  free((void *)array->path);
  free((void *)array->units);
  free((void *)array->long_name);
  for (int i = 0; i < array->rank; i++)
    free((void *)array->scales[i]);
  free((void *)array->values);
}

static void free_attribute(struct mill_attribute *attribute) {
  free(attribute->path);
  free(attribute->name);
  free(attribute->text);
}

void mill_result_free(struct mill_result *result) {
  for (int i = 0; i < result->item_count; i++)
    free_item(&result->items[i]);
  for (int i = 0; i < result->array_count; i++)
    free_array(&result->arrays[i]);
  for (int i = 0; i < result->attribute_count; i++)
    free_attribute(&result->attributes[i]);
  for (int i = 0; i < result->warning_count; i++)
    free(result->warnings[i]);
  free(result->items);
  free(result->arrays);
  free(result->attributes);
  free(result->warnings);
  *result = (struct mill_result){0};
}

enum mill_status mill_result_status(const struct mill_result *result, struct mill_error *error) {
  return result->out_of_memory ? MILL_OUT_OF_MEMORY(error) : MILL_OK;
}

/* A key that is added again keeps its place and takes the new value. */
static void add_item(struct mill_result *result, const char *key, const char *long_name,
                     struct mill_summary_item item, const double *values) {
  item.key = copy_text(result, key);
  item.long_name = copy_text(result, long_name);
  item.values = copy_values(result, values, (size_t)item.count);
  struct mill_summary_item *items = grown(result, result->items, result->item_count, sizeof item);
  if (items) result->items = items;
  if (!items || result->out_of_memory) {
    free_item(&item);
    return;
  }
  int place = 0;
  while (place < result->item_count && strcmp(items[place].key, key) != 0)
    place++;
  if (place < result->item_count)
    free_item(&items[place]);
  else
    result->item_count++;
  items[place] = item;
}

void mill_result_number(struct mill_result *result, const char *key, const char *long_name, double value) {
  add_item(result, key, long_name, (struct mill_summary_item){.type = MILL_ITEM_NUMBER, .count = 1}, &value);
}

void mill_result_list(struct mill_result *result, const char *key, const char *long_name,
                      const double *values, int count) {
  add_item(result, key, long_name, (struct mill_summary_item){.type = MILL_ITEM_LIST, .count = count},
           values);
}

void mill_result_labelled_list(struct mill_result *result, const char *key, const char *long_name,
                               const char *const *labels, const double *codes, int count) {
  add_item(result, key, long_name,
           (struct mill_summary_item){.type = MILL_ITEM_LIST, .count = count, .labels = labels}, codes);
}

void mill_result_category(struct mill_result *result, const char *key, const char *long_name,
                          const char *const *labels, int index) {
  const double value = index;
  add_item(result, key, long_name,
           (struct mill_summary_item){.type = MILL_ITEM_CATEGORY, .count = 1, .labels = labels}, &value);
}

double *mill_result_array(struct mill_result *result, const struct mill_array *array) {
  struct mill_array copy = {.path = copy_text(result, array->path),
                            .units = copy_text(result, array->units),
                            .long_name = copy_text(result, array->long_name),
                            .rank = array->rank};
  size_t count = 1;
  for (int i = 0; i < array->rank; i++) {
    copy.shape[i] = array->shape[i];
    copy.scales[i] = copy_text(result, array->scales[i]);
    if (__builtin_mul_overflow(count, array->shape[i], &count)) result->out_of_memory = true;
  }
  double *values = result->out_of_memory ? NULL : copy_values(result, array->values, count);
  copy.values = values;
  struct mill_array *arrays = grown(result, result->arrays, result->array_count, sizeof copy);
  if (arrays) result->arrays = arrays;
  if (!arrays || result->out_of_memory) {
    free_array(&copy);
    return NULL;
  }
  arrays[result->array_count++] = copy;
  return values;
}

double *mill_result_series(struct mill_result *result, const char *path, const char *units,
                           const char *long_name, const double *values, size_t count, const char *scale) {
  return mill_result_array(result, &(struct mill_array){.path = path,
                                                        .units = units,
                                                        .long_name = long_name,
                                                        .rank = 1,
                                                        .shape = {count},
                                                        .scales = {scale},
                                                        .values = values});
}

void mill_result_attribute(struct mill_result *result, const char *path, const char *name, const char *text) {
  struct mill_attribute attribute = {copy_text(result, path), copy_text(result, name),
                                     copy_text(result, text)};
  struct mill_attribute *attributes =
      grown(result, result->attributes, result->attribute_count, sizeof attribute);
  if (attributes) result->attributes = attributes;
  if (!attributes || result->out_of_memory) {
    free_attribute(&attribute);
    return;
  }
  attributes[result->attribute_count++] = attribute;
}

/* The file's writer derives the other NeXus attributes from `signal` and the array's scales. */
void mill_result_plot(struct mill_result *result, const char *array_path) {
  char *group = copy_text(result, array_path);
  if (!group) return;
  char *slash = strrchr(group, '/');
  if (slash) *slash = '\0';
  mill_result_attribute(result, slash ? group : "", "signal", slash ? slash + 1 : group);
  free(group);
}

bool mill_result_has_warning(const struct mill_result *result, const char *text) {
  for (int i = 0; i < result->warning_count; i++)
    if (strcmp(result->warnings[i], text) == 0) return true;
  return false;
}

void mill_result_warn(struct mill_result *result, const char *format, ...) {
  char text[sizeof(struct mill_error)];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  mill_replace_controls(text);
  if (mill_result_has_warning(result, text)) return;
  char **warnings = grown(result, result->warnings, result->warning_count, sizeof *warnings);
  if (!warnings) return;
  result->warnings = warnings;
  warnings[result->warning_count] = copy_text(result, text);
  if (warnings[result->warning_count]) result->warning_count++;
}

const struct mill_summary_item *mill_result_find(const struct mill_result *result, const char *key) {
  for (int i = 0; i < result->item_count; i++)
    if (strcmp(result->items[i].key, key) == 0) return &result->items[i];
  return NULL;
}

const struct mill_array *mill_result_find_array(const struct mill_result *result, const char *path) {
  for (int i = 0; i < result->array_count; i++)
    if (strcmp(result->arrays[i].path, path) == 0) return &result->arrays[i];
  return NULL;
}

double mill_result_value(const struct mill_result *result, const char *key) {
  const struct mill_summary_item *item = mill_result_find(result, key);
  return item && item->count > 0 ? item->values[0] : NAN;
}

const char *mill_result_text(const struct mill_result *result, const char *path, const char *attribute) {
  for (int i = 0; i < result->attribute_count; i++)
    if (strcmp(result->attributes[i].path, path) == 0 && strcmp(result->attributes[i].name, attribute) == 0)
      return result->attributes[i].text;
  return NULL;
}
