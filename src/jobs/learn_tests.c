#include "jobs/learn_tests.h"

#include <stdlib.h>
#include <string.h>

#include "jobs/listen.h"
#include "setup/test_table.h"
#include "stability/advice.h"
#include "text/lines.h"

struct preparation {
  struct mill_test_table table;
  const struct mill_case *settings;
  const struct mill_lobes_setup *chart;
  const struct mill_job_options *options;
  const struct mill_learning *learning;
  struct mill_result *result;
};

/* An outcome given in the table overrides the one heard in the recording. `rpm` becomes the speed that was
 * heard. */
static enum mill_status hear(const struct preparation *p, const struct mill_lobes_setup *setup,
                             struct mill_test_row *row, double *rpm, struct mill_error *error) {
  char *path = mill_file_beside(p->table.path, row->recording);
  if (!path) return MILL_OUT_OF_MEMORY(error);
  struct mill_listening listening = {path, .reading.sample_rate = NAN, .rpm = *rpm,
                                     .teeth = setup->cut.cutter.count};
  const struct mill_heard_cut *heard = &listening.heard;
  enum mill_status status = mill_listen(&listening, &p->options->progress, p->result, error);
  if (status == MILL_OK && heard->verdict == MILL_HEARD_NO_CUT && row->chatters < 0)
    status = MILL_FAIL(error, MILL_BAD_INPUT,
                       "no cut at %g rpm was heard in %s; check the row, or give its stability", *rpm, path);
  if (status == MILL_OK && heard->verdict != MILL_HEARD_NO_CUT) {
    const int chatters = heard->verdict != MILL_HEARD_STABLE;
    if (row->chatters < 0) row->chatters = chatters;
    if (row->chatters != chatters)
      mill_result_warn(p->result, "%s sounds like %s, but its row says otherwise; the row is believed.", path,
                       chatters ? "chatter" : "a stable cut");
    if (row->chatters && isnan(row->frequency)) row->frequency = heard->chatter_frequency;
    if (!isnan(heard->rotation)) *rpm = 60 * heard->rotation;
  }
  mill_listening_free(&listening);
  free(path);
  return status;
}

static enum mill_status linearise_test(const struct preparation *p, const struct mill_lobes_setup *setup,
                                       struct mill_test_row *row, struct mill_chatter_test *test,
                                       struct mill_error *error) {
  test->rpm = setup->request.own_rpm;
  test->value = setup->request.own;
  if (row->recording) MILL_TRY(hear(p, setup, row, &test->rpm, error));
  test->chatters = row->chatters;
  test->frequency = row->frequency;
  struct mill_mean_load mean = {.power = NAN};
  if (!isnan(row->power)) MILL_TRY(mill_mean_load_find(&setup->request, test->rpm, NAN, &mean, error));
  test->power_ratio = mean.power > 0 ? row->power / mean.power : NAN;
  struct mill_sampled_cuts cuts;
  enum mill_status status = mill_sampled_cuts_create(&setup->request, &cuts, error);
  if (status == MILL_OK) status = mill_sampled_cut_make(&cuts, test->rpm, NAN, &test->cut, error);
  mill_sampled_cuts_free(&cuts);
  if (status != MILL_OK) return status;
  const int modes = test->cut.linearised.problem.model->total;
  if (mill_factor_index(modes, 0) == p->learning->prior->size) return MILL_OK;
  return MILL_FAIL(error, MILL_BAD_INPUT,
                   "this test's machine has %d modes, unlike the case's; learn each set-up by itself", modes);
}

static enum mill_status prepare_test(const struct preparation *p, int index, struct mill_error *error) {
  struct mill_chatter_test *test = &p->learning->tests[index];
  struct mill_test_row row;
  struct mill_lobes_setup setup = {0};
  struct mill_error cause;
  test->line = p->table.records.lines[index + 1];
  enum mill_status status = mill_test_row_read(&p->table, index + 1, p->settings, &row, &cause);
  if (status == MILL_OK) status = mill_lobes_setup_read(row.settings, true, &setup, p->result, &cause);
  if (status == MILL_OK) status = linearise_test(p, &setup, &row, test, &cause);
  mill_lobes_setup_free(&setup);
  mill_case_free(row.settings);
  if (status == MILL_OK)
    return mill_progress_report(&p->options->progress, index + 1, p->learning->count, error);
  const char *message = cause.message + (strncmp(cause.message, "--set: ", 7) == 0 ? 7 : 0);
  return MILL_FAIL(error, status, "%s:%d: %.800s", p->table.path, test->line, message);
}

enum mill_status mill_tests_prepare(const char *path, const struct mill_case *settings,
                                    const struct mill_lobes_setup *chart,
                                    const struct mill_job_options *options, struct mill_learning *learning,
                                    struct mill_result *result, struct mill_error *error) {
  struct preparation p = {
      .settings = settings, .chart = chart, .options = options, .learning = learning, .result = result};
  enum mill_status status = mill_test_table_read(path, &p.table, result, error);
  if (status == MILL_OK) learning->tests = calloc(p.table.records.rows, sizeof *learning->tests);
  if (status == MILL_OK && !learning->tests) status = MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) learning->count = p.table.records.rows - 1;
  for (int i = 0; status == MILL_OK && i < learning->count; i++)
    status = prepare_test(&p, i, error);
  mill_records_free(&p.table.records);
  return status;
}

void mill_tests_free(struct mill_learning *learning) {
  for (int i = 0; i < learning->count; i++)
    mill_sampled_cut_free(&learning->tests[i].cut);
  free(learning->tests);
}
