#include "support.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "formats/h5_reader.h"
#include "formats/h5_writer.h"
#include "formats/json.h"

enum { BLOCK = 700, BLOCKS = 3, CUBE = 2 * 3 * 4 };

static const char *const labels[] = {"plain", "a \"b\"\\\t\xc3\xa9", NULL};
static char folder[] = "/tmp/milldyn-XXXXXX", path[64];

static struct mill_result sample(void) {
  struct mill_result result = {.kind = "sample"};
  mill_result_number(&result, "width_mm", "width", 0.1);
  mill_result_number(&result, "absent_hz", "absent", NAN);
  mill_result_list(&result, "pair_n", "pair", (double[]){1, INFINITY}, 2);
  mill_result_list(&result, "empty", "empty", NULL, 0);
  mill_result_category(&result, "verdict", "verdict", labels, 1);
  mill_result_list(&result, "verdicts", "verdicts", (double[]){0, NAN}, 2);
  result.items[result.item_count - 1].labels = labels;
  double *cube = mill_result_array(
      &result, &(struct mill_array){
                   "deep/grid/cube", "um", "cube", 3, {2, 3, 4}, {"deep/grid/a", NULL, "axes/c"}, NULL});
  for (int i = 0; i < CUBE; i++)
    cube[i] = i;
  mill_result_series(&result, "deep/grid/a", "mm", "a", (double[]){5, 6}, 2, NULL);
  mill_result_series(&result, "axes/c", "s", "c", (double[]){1, 2, 3, 4}, 4, NULL);
  mill_result_attribute(&result, "deep/grid", "note", "=1\n\xc3\xa9");
  mill_result_plot(&result, "deep/grid/cube");
  mill_result_warn(&result, "First.");
  mill_result_warn(&result, "Second.");
  return result;
}

static int write_sample(void **state) {
  struct mill_error error;
  assert_non_null(mkdtemp(folder));
  snprintf(path, sizeof path, "%s/sample.h5", folder);
  struct mill_writer *writer;
  assert_ok(mill_writer_open(path, false, &writer, &error), &error);
  const struct mill_sink sink = mill_writer_sink(writer);
  const struct mill_column columns[] = {{"trace/time", "s", "time"}, {"trace/force", "N", "force"}};
  assert_ok(sink.open(sink.context, columns, 2, &error), &error);
  for (int block = 0; block < BLOCKS; block++) {
    double values[2 * BLOCK];
    for (int i = 0; i < BLOCK; i++) {
      values[i] = block * BLOCK + i;
      values[BLOCK + i] = -values[i];
    }
    assert_ok(sink.append(sink.context, values, BLOCK, &error), &error);
  }
  struct mill_result result = sample();
  assert_int_equal(access(path, F_OK), -1);
  assert_ok(mill_writer_finish(writer, &result, "title = \"x\";\n", &error), &error);
  mill_writer_free(writer);
  mill_result_free(&result);
  assert_ok(mill_reader_open(path, (struct mill_reader **)state, &error), &error);
  return 0;
}

/* Fails if anything else was left in the folder. */
static int remove_sample(void **state) {
  mill_reader_free(*state);
  return unlink(path) || rmdir(folder);
}

static void the_summary_comes_back_as_json(void **state) {
  char text[512] = "";
  FILE *stream = fmemopen(text, sizeof text, "w");
  mill_json_write(stream, mill_reader_result(*state));
  fclose(stream);
  assert_string_equal(
      text, "{\n  \"width_mm\": 0.1,\n  \"absent_hz\": null,\n  \"pair_n\": [1, null],\n  \"empty\": [],\n"
            "  \"verdict\": \"a \\\"b\\\"\\\\\\u0009\xc3\xa9\",\n  \"verdicts\": [\"plain\", null]\n}\n");
}

static void text_comes_back(void **state) {
  const struct mill_result *result = mill_reader_result(*state);
  assert_string_equal(result->kind, "sample");
  assert_string_equal(mill_reader_config(*state), "title = \"x\";\n");
  assert_string_equal(mill_reader_attribute(*state, "deep/grid", "note"), "=1\n\xc3\xa9");
  assert_int_equal(result->warning_count, 2);
  assert_string_equal(result->warnings[1], "Second.");
}

static void streamed_rows_come_back(void **state) {
  struct mill_error error;
  assert_ok(mill_reader_load(*state, "trace", &error), &error);
  const struct mill_array *force = mill_result_find_array(mill_reader_result(*state), "trace/force");
  assert_int_equal(force->shape[0], BLOCK * BLOCKS);
  assert_string_equal(force->scales[0], "trace/time");
  assert_string_equal(force->units, "N");
  for (int i = 0; i < BLOCK * BLOCKS; i++)
    assert_near(force->values[i], -i, 0);
  assert_null(mill_result_find_array(mill_reader_result(*state), "axes/c")->values);
}

static void every_dimension_gets_a_coordinate_in_its_own_group(void **state) {
  const struct mill_array *cube = mill_result_find_array(mill_reader_result(*state), "deep/grid/cube");
  assert_string_equal(cube->scales[1], "deep/grid/index");
  assert_string_equal(cube->scales[2], "deep/grid/c");
  assert_string_equal(mill_result_find_array(mill_reader_result(*state), "deep/grid/c")->units, "s");
}

static void any_part_of_an_array_can_be_read(void **state) {
  struct mill_error error;
  const struct mill_array *cube = mill_result_find_array(mill_reader_result(*state), "deep/grid/cube");
  for (size_t first = 0; first < CUBE; first++)
    for (size_t count = 1; first + count <= CUBE; count++) {
      double values[CUBE + 1] = {0};
      assert_ok(mill_reader_values(*state, cube, first, count, values, &error), &error);
      for (size_t i = 0; i <= count; i++)
        assert_near(values[i], i < count ? first + i : 0, 0);
    }
}

static void an_unfinished_file_leaves_the_earlier_one(void **state) {
  (void)state;
  struct mill_error error;
  struct mill_writer *writer;
  assert_ok(mill_writer_open(path, false, &writer, &error), &error);
  mill_writer_free(writer);
  struct mill_reader *reader;
  assert_ok(mill_reader_open(path, &reader, &error), &error);
  assert_near(mill_result_value(mill_reader_result(reader), "width_mm"), 0.1, 0);
  mill_reader_free(reader);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_summary_comes_back_as_json),
      cmocka_unit_test(text_comes_back),
      cmocka_unit_test(streamed_rows_come_back),
      cmocka_unit_test(every_dimension_gets_a_coordinate_in_its_own_group),
      cmocka_unit_test(any_part_of_an_array_can_be_read),
      cmocka_unit_test(an_unfinished_file_leaves_the_earlier_one),
  };
  return cmocka_run_group_tests(tests, write_sample, remove_sample);
}
