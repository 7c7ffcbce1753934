#include <stdlib.h>

#include "analysis/basis.h"
#include "base/units.h"
#include "jobs/learn_tests.h"
#include "jobs/risk.h"
#include "numerics/vector.h"
#include "setup/model_read.h"
#include "setup/uncertainty.h"

enum { LINES_NAMED = 8 };
static const double FAR_OFF = 3.5; /* standard deviations; beyond them the case was wrong, not uncertain */

/* A case with what its risk chart needs. It must stay where it was made. */
struct uncertain_case {
  struct mill_lobes_setup setup;
  struct mill_uncertainty uncertainty;
  struct mill_sampled_cuts cuts;
};

const struct mill_option mill_learn_options[] = {
    {.name = "--rpm", .value = "SPEEDS", .help = "of the chart and the advice, as for `lobes`"},
    {.name = "--max-depth", .value = "MM", .help = "the deepest cut to chart or advise, as for `lobes`"},
    {.name = "--vary", .value = "KEY=FROM:TO", .help = "chart the width or feed in place of the depth"},
    {.name = "--risk", .value = "PERCENT", .help = "of chatter in the advised cut (default: 10)"},
    {.name = "--seed", .value = "N", .help = "of the samples (default: 1)"},
    {0}};

static enum mill_status open_case(const struct mill_case *settings, struct uncertain_case *c,
                                  struct mill_result *result, struct mill_error *error) {
  MILL_TRY(mill_lobes_setup_read(settings, false, &c->setup, result, error));
  MILL_TRY(mill_uncertainty_read(&c->setup, &c->uncertainty, result, error));
  return mill_sampled_cuts_create(&c->setup.request, &c->cuts, error);
}

static void close_case(struct uncertain_case *c) {
  mill_sampled_cuts_free(&c->cuts);
  mill_uncertainty_free(&c->uncertainty);
  mill_lobes_setup_free(&c->setup);
}

static double prior_spread(const struct mill_learning *learning, int index) {
  const double *row = learning->prior->gaussian->root[index];
  return sqrt(mill_dot(row, row, index + 1));
}

static void warn_of_misfit(const struct mill_learning *learning, struct mill_result *result) {
  struct mill_buffer lines = {0};
  int missed = 0, heard = 0, unheard = 0;
  for (const struct mill_chatter_test *test = learning->tests; test < learning->tests + learning->count;
       test++) {
    if (test->wrong_after && missed++ < LINES_NAMED)
      mill_buffer_print(&lines, "%s%d", lines.length ? ", " : "", test->line);
    heard += !isnan(test->frequency);
    unheard += !isnan(test->frequency) && test->wrong_frequency;
  }
  if (mill_learning_is_unexplained(learning))
    mill_result_warn(
        result,
        "No modes and forces near the case's explain these tests: the best still miss %d of %d, more than "
        "wrong labels account for. Something is missing from the case, such as a mode, a change of the modes "
        "with speed, or process damping.",
        missed, learning->count);
  else if (lines.text)
    mill_result_warn(result,
                     "The learnt case disagrees with the table in line%s %s%s; it may be a wrong label, or a "
                     "cut near the limit.",
                     missed > 1 ? "s" : "", lines.text, missed > LINES_NAMED ? " and others" : "");
  if (2 * unheard > heard)
    mill_result_warn(result,
                     "The learnt modes do not explain %d of the %d chatter frequencies. A mode may be "
                     "missing from the case: tap the tool and the work.",
                     unheard, heard);
  mill_buffer_free(&lines);
}

static void warn_of_tests(const struct mill_case *settings, const struct mill_learning *learning,
                          struct mill_result *result) {
  int chattering = 0;
  for (int i = 0; i < learning->count; i++)
    chattering += learning->tests[i].chatters;
  if (learning->count > 0 && (chattering == 0 || chattering == learning->count))
    mill_result_warn(result, "Every test %s, so the tests bound the limit from %s only. Add one that %s.",
                     chattering ? "chattered" : "was stable", chattering ? "above" : "below",
                     chattering ? "is stable" : "chatters");
  if (learning->count > 0 && mill_learnt_tests(settings) > 0)
    mill_result_warn(
        result,
        "The case has learnt from %ld tests already, and these are taken as further ones. If the table holds "
        "the earlier tests too, they count twice: then start from the first case.",
        mill_learnt_tests(settings));
  warn_of_misfit(learning, result);
  for (int i = 0; i < learning->prior->size; i++)
    if (fabs(learning->estimate[i] - learning->prior->gaussian->mean[i]) >
        FAR_OFF * prior_spread(learning, i))
      mill_result_warn(result,
                       "The tests move a value by more than %g of its spreads. Check the case for a mistake, "
                       "or widen the spreads.",
                       FAR_OFF);
}

static enum mill_status add_estimates(const struct mill_lobes_setup *learnt,
                                      const struct mill_learning *learning, struct mill_result *result,
                                      struct mill_error *error) {
  static const char *const names[][2] = {
      {"frequency_hz", "frequency"},       {"frequency_spread_percent", "spread"},
      {"damping_ratio", "damping ratio"},  {"damping_spread_percent", "spread"},
      {"stiffness_n_per_um", "stiffness"}, {"stiffness_spread_percent", "spread"}};
  const struct mill_material *material = &learnt->cut.material;
  struct mill_machine machine;
  double columns[MILL_COUNT(names)][MILL_MOST_UNCERTAIN_MODES];
  MILL_TRY(mill_machine_read(learnt->steady, &machine, error));
  for (int m = 0; m < machine.count; m++) {
    const struct mill_mode *mode = &machine.modes[m];
    const double values[MILL_MODE_FACTORS] = {mode->omega / MILL_TURN, mode->damping_ratio,
                                              mode->stiffness * MILL_UM};
    for (size_t i = 0; i < MILL_MODE_FACTORS; i++) {
      const double exists =
          mode->omega > 0 || i == MILL_STIFFNESS_FACTOR ? 1 : NAN; /* some modes have no mass */
      columns[2 * i][m] = exists * values[i];
      columns[2 * i + 1][m] = exists * 100 * learning->spreads[mill_factor_index(m, i)];
    }
  }
  for (int i = 0; i < MILL_COUNT(names); i++)
    mill_result_list(result, names[i][0], names[i][1], columns[i], machine.count);
  mill_basis_report(&learnt->cut, &machine, result);
  mill_machine_free(&machine);
  mill_result_number(result, "force_factor", "factor on all forces", material->force_factor);
  mill_result_number(result, "force_spread_percent", "its spread",
                     100 * learning->spreads[MILL_FORCE_FACTOR]);
  mill_result_number(result, "radial_factor", "further factor on radial forces", material->radial_factor);
  mill_result_number(result, "radial_spread_percent", "its spread",
                     100 * learning->spreads[MILL_RADIAL_FACTOR]);
  return MILL_OK;
}

static void add_score(const struct mill_learning *learning, struct mill_result *result) {
  static const char *const answers[] = {"yes", "no", NULL};
  int before = 0, after = 0;
  for (int i = 0; i < learning->count; i++) {
    before += !learning->tests[i].wrong_before;
    after += !learning->tests[i].wrong_after;
  }
  mill_result_number(result, "tests", "test cuts", learning->count);
  mill_result_number(result, "tests_right_before", "right before learning", before);
  mill_result_number(result, "tests_right_after", "right after learning", after);
  mill_result_category(result, "explained", "the learnt case explains them", answers,
                       mill_learning_is_unexplained(learning));
}

static void add_tests(const struct mill_lobes_setup *setup, const struct mill_learning *learning,
                      struct mill_result *result) {
  const struct mill_lobes_name name = mill_lobes_name(setup->key, "", "");
  const char *const columns[][3] = {{"tests/line", "1", "line of the table"},
                                    {"tests/spindle_speed", "rpm", "spindle speed"},
                                    {"tests/value", mill_unit_of(name.key)->text, name.words},
                                    {"tests/stability", "1", "outcome"},
                                    {"tests/chatter_frequency", "Hz", "chatter frequency"},
                                    {"tests/risk_before", "%", "risk before learning"},
                                    {"tests/risk_after", "%", "risk after learning"}};
  for (int c = 0; c < MILL_COUNT(columns); c++) {
    double *values = mill_result_series(result, columns[c][0], columns[c][1], columns[c][2], NULL,
                                        learning->count, c ? columns[0][0] : NULL);
    for (int i = 0; values && i < learning->count; i++) {
      const struct mill_chatter_test *test = &learning->tests[i];
      values[i] = (const double[]){test->line,
                                   test->rpm,
                                   test->value,
                                   test->chatters,
                                   test->frequency,
                                   100 * test->risk_before,
                                   100 * test->risk_after}[c];
    }
  }
  mill_result_attribute(result, "tests/stability", "labels", "stable\nchatter");
}

/* The chart after learning is that of the saved case, so that `lobes` gives it again. */
static enum mill_status report(const struct mill_case *learnt, const struct uncertain_case *before,
                               struct uncertain_case *after, const struct mill_learning *learning,
                               const struct mill_job_options *options, struct mill_result *result,
                               struct mill_error *error) {
  const double asked = mill_risk_asked(learnt), risk = isnan(asked) ? MILL_USUAL_RISK : asked;
  MILL_TRY(open_case(learnt, after, result, error));
  add_score(learning, result);
  MILL_TRY(add_estimates(&after->setup, learning, result, error));
  mill_result_list(result, "spindle_rpm", "spindle speed", after->setup.request.rpm,
                   after->setup.request.speed_count);
  MILL_TRY(mill_risk_report_add(&(struct mill_risk_report){&after->setup, &after->cuts, &after->uncertainty,
                                                           "risk", false, risk, learning->label_error},
                                options, result, error));
  if (!options->summary_only && learning->count > 0) {
    MILL_TRY(
        mill_risk_report_add(&(struct mill_risk_report){&before->setup, &before->cuts, &before->uncertainty,
                                                        "risk_before", true, risk, NAN},
                             options, result, error));
    add_tests(&before->setup, learning, result);
  }
  char *text = mill_case_text(learnt);
  if (!text) return MILL_OUT_OF_MEMORY(error);
  mill_result_attribute(result, "", "learnt_case", text);
  free(text);
  return MILL_OK;
}

enum mill_status mill_job_learn(const struct mill_case *settings, const struct mill_job_options *options,
                                struct mill_result *result, struct mill_error *error) {
  const struct mill_call *call = options->call;
  struct uncertain_case before = {0}, after = {0};
  struct mill_learning learning = {.label_error = mill_label_error_read(settings),
                                   .prior = &before.uncertainty};
  if (call && call->operand_count > 2) return MILL_FAIL(error, MILL_BAD_INPUT, "give the tests in one table");
  struct mill_case *learnt = mill_case_copy(settings);
  enum mill_status status = learnt ? open_case(settings, &before, result, error) : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK && call && call->operand_count > 1)
    status =
        mill_tests_prepare(call->operands[1], settings, &before.setup, options, &learning, result, error);
  if (status == MILL_OK) status = mill_learn(&learning, options->threads, &options->progress, error);
  if (status == MILL_OK) warn_of_tests(settings, &learning, result);
  if (status == MILL_OK) status = mill_learnt_write(&learning, learnt, error);
  if (status == MILL_OK) status = report(learnt, &before, &after, &learning, options, result, error);
  mill_tests_free(&learning);
  mill_uncertainty_free(&learning.posterior);
  close_case(&after);
  close_case(&before);
  mill_case_free(learnt);
  return status;
}
