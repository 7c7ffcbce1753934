#include "formats/h5_reader.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/h5.h"
#include "formats/h5_trailer.h"
#include "formats/h5_writer.h"

/* Far beyond any result of ours. They stop a walk through groups that hold themselves. */
enum { MAX_DEPTH = 16, MAX_OBJECTS = 200000, MAX_LIST = 1 << 24 };

struct mill_reader {
  struct mill_h5 h5;
  const char *name;
  struct mill_result header;   /* the root attributes that the writer adds by itself */
  struct mill_result contents; /* but for the arrays, whose values it would allocate */
  struct mill_result view;     /* the contents with the arrays */
  struct mill_result unread;   /* a warning for each dataset that cannot be read */
  struct mill_array *arrays;
  int array_count, object_count, owned_count;
  void **owned;
};

struct visit {
  struct mill_reader *reader;
  const char *path;
  int depth;
};

static enum mill_status reader_status(const struct mill_reader *reader, struct mill_error *error) {
  if (reader->h5.cause == ENOMEM) return MILL_OUT_OF_MEMORY(error);
  if (reader->h5.failed)
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s is cut off or damaged: copy it again, or repeat the run",
                     reader->name);
  MILL_TRY(mill_result_status(&reader->header, error));
  return mill_result_status(&reader->contents, error);
}

/* Makes room for one more item. The capacity is the count rounded up to a power of two. */
static void *grow(void *items, int count, size_t size) {
  return count & (count - 1) ? items : realloc(items, (count ? 2 * (size_t)count : 1) * size);
}

/* Hands new memory to the reader. NULL, and a noted failure, when out of memory. */
static void *keep(struct mill_reader *reader, void *memory) {
  void **owned = memory ? grow(reader->owned, reader->owned_count, sizeof *owned) : NULL;
  if (!owned) {
    free(memory);
    mill_h5_check(&reader->h5, -1);
    return NULL;
  }
  reader->owned = owned;
  return owned[reader->owned_count++] = memory;
}

static char *keep_attribute(struct mill_reader *reader, hid_t object, const char *name, const char *absent) {
  char *text = mill_h5_read_text(&reader->h5, object, name);
  if (text) return keep(reader, text);
  return absent ? keep(reader, strdup(absent)) : NULL;
}

/* Cuts the text into lines, ended by NULL. */
static const char *const *keep_lines(struct mill_reader *reader, char *text) {
  const char **lines = text ? keep(reader, calloc(strlen(text) + 2, sizeof *lines)) : NULL;
  for (int i = 0; lines && text; i++) {
    lines[i] = text;
    text = strchr(text, '\n');
    if (text) *text++ = '\0';
  }
  return lines;
}

static bool is_among(const char *name, const char *const *names) {
  while (*names && strcmp(name, *names) != 0)
    names++;
  return *names;
}

static herr_t visit_attribute(hid_t object, const char *name, const H5A_info_t *info, void *context) {
  static const char *const header[] = {"program", "version", "kind", "config", "warnings", NULL};
  static const char *const layout[] = {"units", "long_name", "NX_class", "default", NULL};
  (void)info;
  const struct visit *visit = context;
  struct mill_reader *reader = visit->reader;
  char *text = is_among(name, layout) ? NULL : mill_h5_read_text(&reader->h5, object, name);
  const bool in_header = !*visit->path && is_among(name, header);
  if (text) mill_result_attribute(in_header ? &reader->header : &reader->contents, visit->path, name, text);
  free(text);
  return 0;
}

static void read_attributes(hid_t object, struct visit *visit) {
  mill_h5_check(&visit->reader->h5,
                H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_attribute, visit));
}

/* Values in other files are not followed: a result from elsewhere must not make us copy out local files. */
static bool is_readable(struct mill_reader *reader, hid_t dataset, const char *path) {
  const hid_t creation = mill_h5_check(&reader->h5, H5Dget_create_plist(dataset));
  const int warnings = reader->unread.warning_count;
  if (H5Pget_external_count(creation) > 0 || H5Pget_layout(creation) == H5D_VIRTUAL)
    mill_result_warn(&reader->unread, "/%s is left out, since its values lie in another file.", path);
  for (int i = 0; i < H5Pget_nfilters(creation); i++) {
    char name[32] = "";
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
    if (H5Zfilter_avail(filter) <= 0)
      mill_result_warn(&reader->unread,
                       "/%s is left out, since this HDF5 library lacks its filter (%s, number %d). Store it "
                       "with gzip or uncompressed.",
                       path, name, filter);
  }
  mill_h5_close(&reader->h5, creation);
  return reader->unread.warning_count == warnings;
}

/* False for a dataset that is not ours, such as a user may have added. */
static bool describe(struct mill_reader *reader, hid_t dataset, const char *path, struct mill_array *array) {
  struct mill_h5 *h5 = &reader->h5;
  const hid_t space = mill_h5_check(h5, H5Dget_space(dataset)),
              type = mill_h5_check(h5, H5Dget_type(dataset));
  hsize_t shape[H5S_MAX_RANK] = {0};
  const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
  const bool numeric = (H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER) &&
                       H5Sget_simple_extent_type(space) != H5S_NULL;
  mill_h5_close(h5, type);
  mill_h5_close(h5, space);
  if (!numeric || rank < 0 || rank > MILL_ARRAY_MAX_RANK || !is_readable(reader, dataset, path)) return false;
  *array = (struct mill_array){.path = keep(reader, strdup(path)), .rank = rank};
  array->units = keep_attribute(reader, dataset, "units", "1");
  array->long_name = keep_attribute(reader, dataset, "long_name", mill_path_name(path));
  for (int d = 0; d < rank; d++) {
    array->shape[d] = shape[d];
    const struct mill_path name = mill_h5_scale_name(h5, dataset, d);
    if (*name.text)
      array->scales[d] = keep(reader, strdup(mill_path_join(mill_path_group(path).text, name.text).text));
  }
  return !h5->failed;
}

static double *keep_values(struct mill_reader *reader, const struct mill_array *array) {
  double count = 1;
  for (int d = 0; d < array->rank; d++)
    count *= (double)array->shape[d];
  errno = ENOMEM;
  double *values =
      keep(reader, count < (double)(SIZE_MAX / 16) ? calloc((size_t)count + 1, sizeof *values) : NULL);
  struct mill_error noted; /* the reader remembers the failure */
  return values && mill_reader_values(reader, array, 0, (size_t)count, values, &noted) == MILL_OK ? values
                                                                                                  : NULL;
}

static void add_item(struct mill_reader *reader, hid_t dataset, const struct mill_array *array) {
  const char *key = mill_path_name(array->path);
  const char *const *labels = keep_lines(reader, keep_attribute(reader, dataset, "labels", NULL));
  const double *values = keep_values(reader, array);
  if (!values) return;
  struct mill_result *contents = &reader->contents;
  if (array->rank == 1)
    mill_result_list(contents, key, array->long_name, values, (int)array->shape[0]);
  else
    mill_result_number(contents, key, array->long_name, *values);
  if (!labels || contents->out_of_memory) return;
  struct mill_summary_item *item = &contents->items[contents->item_count - 1];
  item->labels = labels;
  if (array->rank == 0) item->type = MILL_ITEM_CATEGORY;
}

static void read_dataset(hid_t dataset, struct visit *visit) {
  struct mill_reader *reader = visit->reader;
  struct mill_array array;
  if (!describe(reader, dataset, visit->path, &array)) return;
  if (strcmp(mill_path_group(visit->path).text, "summary") == 0 && array.rank <= 1 &&
      array.shape[0] <= MAX_LIST) {
    add_item(reader, dataset, &array);
    return;
  }
  struct mill_array *arrays = grow(reader->arrays, reader->array_count, sizeof *arrays);
  if (!arrays) {
    mill_h5_check(&reader->h5, -1);
    return;
  }
  reader->arrays = arrays;
  arrays[reader->array_count++] = array;
  read_attributes(dataset, visit);
}

static void read_group(hid_t group, struct visit *visit);

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *info, void *context) {
  const struct visit *above = context;
  struct mill_reader *reader = above->reader;
  if (info->type != H5L_TYPE_HARD) return 0;
  if (above->depth == MAX_DEPTH || ++reader->object_count > MAX_OBJECTS) return -1;
  const struct mill_path path = mill_path_join(above->path, name);
  struct visit visit = {reader, path.text, above->depth + 1};
  const hid_t object = mill_h5_check(&reader->h5, H5Oopen(group, name, H5P_DEFAULT));
  if (H5Iget_type(object) == H5I_GROUP) read_group(object, &visit);
  if (H5Iget_type(object) == H5I_DATASET) read_dataset(object, &visit);
  mill_h5_close(&reader->h5, object);
  return reader->h5.failed ? -1 : 0;
}

static void read_group(hid_t group, struct visit *visit) {
  struct mill_h5 *h5 = &visit->reader->h5;
  read_attributes(group, visit);
  /* A file that another tool has repacked may have lost the order. */
  unsigned order = 0;
  const hid_t creation = mill_h5_check(h5, H5Gget_create_plist(group));
  mill_h5_check(h5, H5Pget_link_creation_order(creation, &order));
  mill_h5_close(h5, creation);
  mill_h5_check(h5, H5Literate(group, order ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC, NULL,
                               visit_link, visit));
}

static enum mill_status open_file(struct mill_reader *reader, struct mill_error *error) {
  const char *name = reader->name;
  struct stat file;
  if (stat(name, &file) != 0 || access(name, R_OK) != 0)
    return MILL_FAIL(error, MILL_BAD_INPUT, "cannot read %s: %s", name, strerror(errno));
  MILL_TRY(mill_trailer_check(name, error));
  const hid_t access_list = mill_h5_file_access(&reader->h5);
  if (S_ISREG(file.st_mode)) reader->h5.file = H5Fopen(name, H5F_ACC_RDONLY, access_list);
  mill_h5_close(&reader->h5, access_list);
  if (reader->h5.file < 0 && !mill_is_hdf5_file(name))
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s is not an HDF5 file: give a result that milldyn wrote", name);
  mill_h5_check(&reader->h5, reader->h5.file);
  return reader_status(reader, error);
}

static enum mill_status check_format(struct mill_reader *reader, hid_t root, struct mill_error *error) {
  const char *program = keep_attribute(reader, root, "program", "");
  const char *version = keep_attribute(reader, root, "version", "of a later release");
  const int format = mill_h5_read_integer(&reader->h5, root, "format_version");
  MILL_TRY(reader_status(reader, error));
  if (strcmp(program, "milldyn") != 0 || format < 1)
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s is an HDF5 file, but not a milldyn result", reader->name);
  if (format > MILL_FORMAT_VERSION)
    return MILL_FAIL(
        error, MILL_BAD_INPUT,
        "%s has format version %d (from milldyn %.40s), and this release reads up to version %d: "
        "install a newer milldyn",
        reader->name, format, version, MILL_FORMAT_VERSION);
  return MILL_OK;
}

static enum mill_status read_contents(struct mill_reader *reader, struct mill_error *error) {
  const hid_t root = mill_h5_check(&reader->h5, H5Gopen2(reader->h5.file, "/", H5P_DEFAULT));
  const enum mill_status status = check_format(reader, root, error);
  if (status == MILL_OK) {
    read_group(root, &(struct visit){reader, "", 0});
    const char *const *line = keep_lines(reader, keep_attribute(reader, root, "warnings", NULL));
    for (; line && *line; line++)
      if (**line) mill_result_warn(&reader->contents, "%s", *line);
    reader->view = reader->contents;
    reader->view.kind = keep_attribute(reader, root, "kind", "");
    reader->view.arrays = reader->arrays;
    reader->view.array_count = reader->array_count;
  }
  mill_h5_close(&reader->h5, root);
  return status == MILL_OK ? reader_status(reader, error) : status;
}

enum mill_status mill_reader_open(const char *path, struct mill_reader **opened, struct mill_error *error) {
  *opened = NULL;
  struct mill_reader *reader = calloc(1, sizeof *reader);
  if (!reader) return MILL_OUT_OF_MEMORY(error);
  mill_h5_prepare();
  reader->h5.file = H5I_INVALID_HID;
  reader->name = keep(reader, strdup(path));
  enum mill_status status = reader->name ? open_file(reader, error) : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) status = read_contents(reader, error);
  if (status == MILL_OK)
    *opened = reader;
  else
    mill_reader_free(reader);
  return status;
}

enum mill_status mill_reader_load(struct mill_reader *reader, const char *group, struct mill_error *error) {
  for (int i = 0; i < reader->array_count && !reader->h5.failed; i++) {
    struct mill_array *array = &reader->arrays[i];
    if (!array->values && mill_path_within(array->path, group)) array->values = keep_values(reader, array);
  }
  return reader_status(reader, error);
}

/* The largest box that starts at value `first` and holds the next values in order. Returns how many. */
static size_t next_box(const struct mill_array *array, size_t first, size_t count, hsize_t *start,
                       hsize_t *extent) {
  size_t size = 1;
  bool whole = true; /* the box spans all later dimensions */
  for (int d = array->rank - 1; d >= 0; d--) {
    start[d] = first % array->shape[d];
    first /= array->shape[d];
    const size_t room = array->shape[d] - start[d], wanted = count / size;
    extent[d] = !whole ? 1 : room < wanted ? room : wanted;
    whole = whole && extent[d] == array->shape[d];
    size *= extent[d];
  }
  return size;
}

enum mill_status mill_reader_values(struct mill_reader *reader, const struct mill_array *array, size_t first,
                                    size_t count, double *values, struct mill_error *error) {
  struct mill_h5 *h5 = &reader->h5;
  const hid_t dataset = mill_h5_check(h5, H5Dopen2(h5->file, array->path, H5P_DEFAULT));
  const hid_t place = mill_h5_check(h5, H5Dget_space(dataset));
  for (size_t done = 0; done < count && !h5->failed;) {
    hsize_t start[MILL_ARRAY_MAX_RANK], extent[MILL_ARRAY_MAX_RANK];
    const size_t size = next_box(array, first + done, count - done, start, extent);
    const hid_t block = mill_h5_check(h5, H5Screate_simple(array->rank, extent, NULL));
    if (array->rank > 0)
      mill_h5_check(h5, H5Sselect_hyperslab(place, H5S_SELECT_SET, start, NULL, extent, NULL));
    mill_h5_check(h5, H5Dread(dataset, H5T_NATIVE_DOUBLE, block, place, H5P_DEFAULT, values + done));
    mill_h5_close(h5, block);
    done += size;
  }
  mill_h5_close(h5, place);
  mill_h5_close(h5, dataset);
  return reader_status(reader, error);
}

void mill_reader_free(struct mill_reader *reader) {
  if (!reader) return;
  if (reader->h5.file >= 0) (void)H5Fclose(reader->h5.file);
  mill_result_free(&reader->header);
  mill_result_free(&reader->unread);
  mill_result_free(&reader->contents);
  for (int i = 0; i < reader->owned_count; i++)
    free(reader->owned[i]);
  free(reader->owned);
  free(reader->arrays);
  free(reader);
}

const struct mill_result *mill_reader_result(const struct mill_reader *reader) {
  return &reader->view;
}

const struct mill_result *mill_reader_unread(const struct mill_reader *reader) {
  return &reader->unread;
}

const char *mill_reader_config(const struct mill_reader *reader) {
  return mill_reader_attribute(reader, "", "config");
}

const char *mill_reader_attribute(const struct mill_reader *reader, const char *path, const char *name) {
  const char *text = mill_result_text(&reader->header, path, name);
  return text ? text : mill_result_text(&reader->contents, path, name);
}
