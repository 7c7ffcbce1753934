#include "formats/h5_writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "formats/h5_objects.h"
#include "formats/h5_trailer.h"
#include "formats/output.h"
#include "text/buffer.h"

struct mill_writer {
  struct mill_output output;
  struct mill_h5 h5;
  /* The table being streamed. */
  int column_count;
  hid_t *datasets;         /* [column_count] */
  struct mill_path *paths; /* [column_count] */
  hsize_t rows;
  struct mill_path first_signal; /* the first streamed column that is no coordinate */
};

static enum mill_status writer_status(const struct mill_writer *writer, struct mill_error *error) {
  if (!writer->h5.failed) return MILL_OK;
  return MILL_FAIL(error, MILL_FAILED, "cannot write %s: %s", writer->output.path,
                   writer->h5.cause ? strerror(writer->h5.cause) : "HDF5 refused the data");
}

static enum mill_status create_file(struct mill_writer *writer, const char *path, bool force,
                                    struct mill_error *error) {
  MILL_TRY(mill_output_open(&(struct mill_target){.path = path, .kind = MILL_FILE_RESULT, .force = force},
                            &writer->output, error));
  if (!writer->output.temporary)
    return MILL_FAIL(error, MILL_BAD_INPUT,
                     "a result must go to an ordinary file, and %s is none (--summary-only writes no file)",
                     writer->output.path);
  mill_h5_prepare();
  writer->h5.file = mill_h5_create_file(&writer->h5, writer->output.temporary);
  return writer_status(writer, error);
}

enum mill_status mill_writer_open(const char *path, bool force, struct mill_writer **writer,
                                  struct mill_error *error) {
  *writer = calloc(1, sizeof **writer);
  if (!*writer) return MILL_OUT_OF_MEMORY(error);
  (*writer)->h5.file = H5I_INVALID_HID;
  const enum mill_status status = create_file(*writer, path, force, error);
  if (status != MILL_OK) {
    mill_writer_free(*writer);
    *writer = NULL;
  }
  return status;
}

static void close_table(struct mill_writer *writer) {
  for (int c = 0; c < writer->column_count; c++)
    mill_h5_close(&writer->h5, writer->datasets[c]);
  for (int c = 0; c < writer->column_count && !writer->h5.failed; c++)
    mill_h5_attach_scale(&writer->h5, writer->paths[c].text, 0, writer->paths[0].text);
  free(writer->datasets);
  free(writer->paths);
  writer->datasets = NULL;
  writer->paths = NULL;
  writer->column_count = 0;
  writer->rows = 0;
}

static enum mill_status open_table(void *context, const struct mill_column *columns, int count,
                                   struct mill_error *error) {
  struct mill_writer *writer = context;
  mill_h5_prepare();
  close_table(writer);
  writer->datasets = calloc((size_t)count, sizeof *writer->datasets);
  writer->paths = calloc((size_t)count, sizeof *writer->paths);
  if (!writer->datasets || !writer->paths) return MILL_OUT_OF_MEMORY(error);
  for (int c = 0; c < count; c++) {
    const struct mill_array array = {
        .path = columns[c].path, .units = columns[c].units, .long_name = columns[c].long_name, .rank = 1};
    writer->datasets[c] = mill_h5_create_dataset(&writer->h5, &array, true);
    writer->paths[c] = mill_path_join("", array.path);
  }
  writer->column_count = count;
  if (count > 1 && !*writer->first_signal.text) writer->first_signal = writer->paths[1];
  return writer_status(writer, error);
}

static enum mill_status append_rows(void *context, const double *values, size_t rows,
                                    struct mill_error *error) {
  struct mill_writer *writer = context;
  struct mill_h5 *h5 = &writer->h5;
  if (rows == 0) return MILL_OK;
  mill_h5_prepare();
  const hsize_t count = rows, total = writer->rows + rows;
  const hid_t block = mill_h5_check(h5, H5Screate_simple(1, &count, NULL));
  const hid_t place = mill_h5_check(h5, H5Screate_simple(1, &total, NULL));
  mill_h5_check(h5, H5Sselect_hyperslab(place, H5S_SELECT_SET, &writer->rows, NULL, &count, NULL));
  for (int c = 0; c < writer->column_count && !h5->failed; c++) {
    const hid_t dataset = writer->datasets[c];
    mill_h5_check(h5, H5Dset_extent(dataset, &total));
    mill_h5_check(h5, H5Dwrite(dataset, H5T_NATIVE_DOUBLE, block, place, H5P_DEFAULT, values + c * rows));
  }
  mill_h5_close(h5, place);
  mill_h5_close(h5, block);
  writer->rows = total;
  return writer_status(writer, error);
}

static enum mill_status reserve(void *context, double bytes, const char *advice, struct mill_error *error) {
  const struct mill_writer *writer = context;
  return mill_output_room(writer->output.temporary, bytes, advice, error);
}

struct mill_sink mill_writer_sink(struct mill_writer *writer) {
  return (struct mill_sink){.open = open_table, .append = append_rows, .context = writer, .reserve = reserve};
}

static void write_lines(struct mill_h5 *h5, hid_t object, const char *name, const char *const *lines,
                        int count) {
  struct mill_buffer buffer = {0};
  for (int i = 0; i < count; i++)
    mill_buffer_print(&buffer, "%s%s", i ? "\n" : "", lines[i]);
  char *text = mill_buffer_take(&buffer);
  if (!text) mill_h5_check(h5, -1);
  mill_h5_write_text(h5, object, name, text);
  free(text);
}

static void write_header(struct mill_h5 *h5, const struct mill_result *result, const char *config) {
  const hid_t root = mill_h5_open(h5, "");
  mill_h5_write_text(h5, root, "program", "milldyn");
  mill_h5_write_text(h5, root, "version", MILL_VERSION);
  mill_h5_write_integer(h5, root, "format_version", MILL_FORMAT_VERSION);
  mill_h5_write_text(h5, root, "kind", result->kind);
  mill_h5_write_text(h5, root, "config", config);
  write_lines(h5, root, "warnings", (const char *const *)result->warnings, result->warning_count);
  mill_h5_close(h5, root);
}

static void write_item(struct mill_h5 *h5, const struct mill_summary_item *item) {
  const struct mill_path path = mill_path_join("summary", item->key);
  const struct mill_array array = {.path = path.text,
                                   .units = mill_unit_of(item->key)->text,
                                   .long_name = item->long_name,
                                   .rank = item->type == MILL_ITEM_LIST,
                                   .shape = {(size_t)item->count},
                                   .values = item->values};
  const hid_t dataset = mill_h5_create_dataset(h5, &array, false);
  if (item->type == MILL_ITEM_CATEGORY) mill_h5_write_text(h5, dataset, "label", mill_item_label(item, 0));
  if (item->labels) write_lines(h5, dataset, "labels", item->labels, mill_item_label_count(item));
  mill_h5_close(h5, dataset);
}

static void write_attributes(struct mill_h5 *h5, const struct mill_result *result) {
  /* Last first, so that of two with one name the later stands. */
  for (int i = result->attribute_count - 1; i >= 0; i--) {
    const struct mill_attribute *attribute = &result->attributes[i];
    const hid_t object = mill_h5_open(h5, attribute->path);
    mill_h5_write_text(h5, object, attribute->name, attribute->text);
    mill_h5_close(h5, object);
  }
}

static void write_arrays(struct mill_h5 *h5, const struct mill_result *result) {
  for (int i = 0; i < result->array_count && !h5->failed; i++)
    mill_h5_close(h5, mill_h5_create_dataset(h5, &result->arrays[i], false));
  write_attributes(h5, result);
  for (int i = 0; i < result->array_count && !h5->failed; i++)
    mill_h5_attach_scales(h5, &result->arrays[i]);
}

/* A streamed table is the main thing in its file, so the file opens on it. */
static void write_plots(struct mill_writer *writer, const struct mill_result *result) {
  const char *streamed = writer->first_signal.text;
  if (*streamed) {
    const struct mill_path group = mill_path_group(streamed);
    const hid_t object = mill_h5_open(&writer->h5, group.text);
    char *chosen = mill_h5_read_text(&writer->h5, object, "signal");
    mill_h5_plot(&writer->h5, group.text, chosen ? chosen : mill_path_name(streamed));
    free(chosen);
    mill_h5_close(&writer->h5, object);
  }
  for (int i = 0; i < result->attribute_count; i++) {
    const struct mill_attribute *attribute = &result->attributes[i];
    if (strcmp(attribute->name, "signal") == 0) mill_h5_plot(&writer->h5, attribute->path, attribute->text);
  }
}

static void close_file(struct mill_writer *writer) {
  close_table(writer);
  if (writer->h5.file >= 0) mill_h5_check(&writer->h5, H5Fclose(writer->h5.file));
  writer->h5.file = H5I_INVALID_HID;
}

enum mill_status mill_writer_finish(struct mill_writer *writer, const struct mill_result *result,
                                    const char *config, struct mill_error *error) {
  MILL_TRY(mill_result_status(result, error));
  struct mill_h5 *h5 = &writer->h5;
  mill_h5_prepare();
  close_table(writer);
  write_header(h5, result, config);
  for (int i = 0; i < result->item_count && !h5->failed; i++)
    write_item(h5, &result->items[i]);
  write_arrays(h5, result);
  write_plots(writer, result);
  close_file(writer);
  if (!h5->failed && !mill_trailer_append(writer->output.temporary)) mill_h5_check(h5, -1);
  return mill_output_close(&writer->output, writer_status(writer, error), error);
}

void mill_writer_free(struct mill_writer *writer) {
  if (!writer) return;
  writer->h5.failed = true; /* nothing more is worth writing */
  close_file(writer);
  struct mill_error ignored;
  if (writer->output.stream) (void)mill_output_close(&writer->output, MILL_CANCELLED, &ignored);
  free(writer);
}

enum mill_status mill_result_write(const char *path, bool force, const struct mill_result *result,
                                   const char *config, struct mill_error *error) {
  struct mill_writer *writer;
  MILL_TRY(mill_writer_open(path, force, &writer, error));
  const enum mill_status status = mill_writer_finish(writer, result, config, error);
  mill_writer_free(writer);
  return status;
}
