#include "api/public_result.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "formats/h5_reader.h"
#include "formats/h5_writer.h"
#include "formats/json.h"
#include "study/job_list.h"
#include "text/buffer.h"

/* HDF5 is not thread-safe in every build. */
static pthread_mutex_t hdf5_lock = PTHREAD_MUTEX_INITIALIZER;

static void free_labels(const char *const *labels) {
  for (const char *const *label = labels; label && *label; label++)
    free((char *)*label);
  free((char **)labels);
}

static void copy_item(milldyn_result *result, const struct mill_summary_item *item) {
  struct mill_result *contents = &result->contents;
  struct mill_summary_item own = *item;
  const int count = mill_item_label_count(item), place = contents->item_count;
  char **labels = item->labels ? calloc((size_t)count + 1, sizeof *labels) : NULL;
  struct mill_buffer lines = {.out_of_memory = item->labels && !labels};
  for (int i = 0; item->labels && i < count && !lines.out_of_memory; i++) {
    labels[i] = strdup(item->labels[i]);
    mill_buffer_print(&lines, "%s%s", i ? "\n" : "", item->labels[i]);
    lines.out_of_memory |= !labels[i];
  }
  contents->out_of_memory |= lines.out_of_memory;
  if (lines.text) mill_result_attribute(&result->header, item->key, "labels", lines.text);
  mill_buffer_free(&lines);
  own.labels = NULL;
  mill_item_copy(&own, own.key, contents);
  if (contents->item_count > place)
    contents->items[place].labels = (const char *const *)labels;
  else
    free_labels((const char *const *)labels);
}

enum mill_status mill_public_result_fill(milldyn_result *result, const struct mill_result *source,
                                         const char *config, struct mill_error *error) {
  struct mill_result *contents = &result->contents;
  MILL_TRY(mill_result_status(source, error));
  for (int i = 0; i < source->item_count; i++)
    copy_item(result, &source->items[i]);
  for (int i = 0; i < source->array_count; i++)
    mill_result_array(contents, &source->arrays[i]);
  for (const struct mill_attribute *each = source->attributes;
       each && each < source->attributes + source->attribute_count; each++)
    mill_result_attribute(contents, each->path, each->name, each->text);
  for (int i = 0; i < source->warning_count; i++)
    mill_result_warn(contents, "%s", source->warnings[i]);
  mill_result_attribute(&result->header, "", "kind", source->kind);
  if (config && *config) mill_result_attribute(&result->header, "", "config", config);
  contents->kind = mill_result_text(&result->header, "", "kind");
  MILL_TRY(mill_result_status(&result->header, error));
  return mill_result_status(contents, error);
}

milldyn_status milldyn_result_open(const char *path, milldyn_result **result, milldyn_error *error) {
  if (result) *result = NULL;
  if (!path || !result) return mill_refuse_null(__func__, error);
  struct mill_boundary call = mill_boundary_enter();
  struct mill_reader *reader = NULL;
  milldyn_result *made = calloc(1, sizeof *made);
  pthread_mutex_lock(&hdf5_lock);
  enum mill_status status =
      made ? mill_reader_open(path, &reader, &call.error) : MILL_OUT_OF_MEMORY(&call.error);
  if (status == MILL_OK) status = mill_reader_load(reader, "", &call.error);
  if (status == MILL_OK)
    status =
        mill_public_result_fill(made, mill_reader_result(reader), mill_reader_config(reader), &call.error);
  mill_reader_free(reader);
  pthread_mutex_unlock(&hdf5_lock);
  if (status == MILL_OK)
    *result = made;
  else
    milldyn_result_free(made);
  return mill_boundary_leave(&call, status, error);
}

milldyn_status milldyn_result_save(const milldyn_result *result, const char *path, milldyn_error *error) {
  if (!result || !path) return mill_refuse_null(__func__, error);
  struct mill_boundary call = mill_boundary_enter();
  const char *config = mill_result_text(&result->header, "", "config");
  pthread_mutex_lock(&hdf5_lock);
  const enum mill_status status = mill_result_write(path, false, &result->contents, config, &call.error);
  pthread_mutex_unlock(&hdf5_lock);
  char *flag = strstr(call.error.message, ", or add --force"); /* only the program has it */
  if (flag) *flag = '\0';
  return mill_boundary_leave(&call, status, error);
}

char *milldyn_result_json(const milldyn_result *result) {
  char *text = NULL;
  size_t length;
  FILE *stream = result ? open_memstream(&text, &length) : NULL;
  if (!stream) return NULL;
  mill_json_write(stream, &result->contents);
  const bool failed = ferror(stream);
  if (fclose(stream) == 0 && !failed) return text;
  free(text);
  return NULL;
}

const char *milldyn_result_name(const milldyn_result *result, size_t index) {
  if (!result) return NULL;
  const size_t items = (size_t)result->contents.item_count;
  if (index < items) return result->contents.items[index].key;
  index -= items;
  return index < (size_t)result->contents.array_count ? result->contents.arrays[index].path : NULL;
}

static const char *without(const char *start, const char *name) {
  return strncmp(name, start, strlen(start)) == 0 ? name + strlen(start) : name;
}

static const struct mill_summary_item *find_item(const milldyn_result *result, const char *name) {
  return result && name ? mill_result_find(&result->contents, without("summary/", without("/", name))) : NULL;
}

/* A summary key is described as an array too. The rank is -1 for a name that is absent. */
static struct mill_array describe(const milldyn_result *result, const char *name) {
  const struct mill_summary_item *item = find_item(result, name);
  if (item)
    return (struct mill_array){.path = item->key,
                               .units = mill_unit_of(item->key)->text,
                               .long_name = item->long_name,
                               .rank = item->type == MILL_ITEM_LIST,
                               .shape = {(size_t)item->count},
                               .values = item->values};
  const struct mill_array *array =
      result && name ? mill_result_find_array(&result->contents, without("/", name)) : NULL;
  return array ? *array : (struct mill_array){.rank = -1};
}

const double *milldyn_result_values(const milldyn_result *result, const char *name, size_t *count) {
  const struct mill_array array = describe(result, name);
  if (count) *count = array.rank < 0 ? 0 : mill_array_size(&array);
  return array.values;
}

double milldyn_result_number(const milldyn_result *result, const char *name) {
  size_t count;
  const double *values = milldyn_result_values(result, name, &count);
  return values && count == 1 ? *values : NAN;
}

const char *milldyn_result_label(const milldyn_result *result, const char *name) {
  const struct mill_summary_item *item = find_item(result, name);
  return item ? mill_item_label(item, 0) : NULL;
}

int milldyn_result_rank(const milldyn_result *result, const char *name) {
  return describe(result, name).rank;
}

size_t milldyn_result_length(const milldyn_result *result, const char *name, int dimension,
                             const char **coordinate) {
  const struct mill_array array = describe(result, name);
  const bool exists = dimension >= 0 && dimension < array.rank;
  if (coordinate) *coordinate = exists ? array.scales[dimension] : NULL;
  return exists ? array.shape[dimension] : 0;
}

const char *milldyn_result_attribute(const milldyn_result *result, const char *name, const char *attribute) {
  if (!result || !name || !attribute) return NULL;
  const struct mill_array array = describe(result, name);
  if (strcmp(attribute, "units") == 0) return array.units;
  if (strcmp(attribute, "long_name") == 0) return array.long_name;
  const char *path = array.path ? array.path : without("/", name);
  const char *text = mill_result_text(&result->header, path, attribute);
  return text ? text : mill_result_text(&result->contents, path, attribute);
}

const char *milldyn_result_warning(const milldyn_result *result, size_t index) {
  return result && index < (size_t)result->contents.warning_count ? result->contents.warnings[index] : NULL;
}

void milldyn_result_free(milldyn_result *result) {
  if (!result) return;
  for (int i = 0; i < result->contents.item_count; i++)
    free_labels(result->contents.items[i].labels);
  mill_result_free(&result->contents);
  mill_result_free(&result->header);
  free(result);
}
