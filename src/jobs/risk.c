#include "jobs/risk.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/result_path.h"
#include "base/units.h"
#include "setup/model_read.h"
#include "setup/uncertainty.h"
#include "stability/verdict.h"

enum { MAP_ROWS = 200 };

static void add_cut(const struct mill_lobes_setup *setup, const char *prefix, const struct mill_advised *cut,
                    struct mill_result *result) {
  const double exists = cut->value > 0 ? 1 : NAN;
  const struct {
    const char *key, *words;
    double value;
  } rows[] = {{"spindle_rpm", "spindle speed", cut->rpm},
              {"feed_mm_per_min", "table feed", 60 * cut->mean.feed_speed / MILL_MM},
              {"removal_rate_cm3_per_min", "removal rate", 60e6 * cut->mean.removal_rate},
              {"power_w", "mean power", cut->mean.power}};
  for (int i = 0; i < MILL_COUNT(rows); i++) {
    char key[64];
    (void)snprintf(key, sizeof key, "%s%s", prefix, rows[i].key);
    if (!mill_result_find(result, key))
      mill_result_number(result, key, rows[i].words, exists * rows[i].value);
    if (i == 0)
      mill_result_number(result, mill_lobes_name(setup->key, prefix, "").key,
                         mill_lobes_name(setup->key, "", "").words, exists * cut->value);
  }
}

static void fill_limits(const struct mill_risk_chart *chart, double risk, double *limits) {
  for (int i = 0; limits && i < chart->request->speed_count; i++)
    limits[i] = isinf(mill_risk_limit(chart, i, risk)) ? NAN : mill_risk_limit(chart, i, risk);
}

static void add_arrays(const struct mill_risk_report *report, const struct mill_risk_chart *chart,
                       struct mill_result *result) {
  const struct mill_chart_request *request = chart->request;
  const struct mill_lobes_name name = mill_lobes_name(report->setup->key, "", "");
  const struct mill_path speed = mill_path_join(report->group, "spindle_speed"),
                         value = mill_path_join(report->group, "value"),
                         map = mill_path_join(report->group, "probability");
  const char *units = mill_unit_of(name.key)->text;
  const int count = request->speed_count;
  mill_result_series(result, speed.text, "rpm", "spindle speed", request->rpm, count, NULL);
  double *values = mill_result_series(result, value.text, units, name.words, NULL, MAP_ROWS + 1, NULL);
  double *risks = mill_result_array(
      result,
      &(struct mill_array){
          map.text, "%", "probability of chatter", 2, {count, MAP_ROWS + 1}, {speed.text, value.text}, NULL});
  for (int row = 0; values && risks && row <= MAP_ROWS; row++) {
    /* Finer at the bottom, where the limits between the lobes lie. */
    values[row] = request->from + (request->to - request->from) * mill_square((double)row / MAP_ROWS);
    for (int i = 0; i < count; i++)
      risks[(size_t)i * (MAP_ROWS + 1) + row] = 100 * mill_risk_at(chart, i, values[row]);
  }
  fill_limits(chart, report->risk,
              mill_result_series(result, mill_path_join(report->group, "limit").text, units,
                                 "limit at the stated risk", NULL, count, speed.text));
  fill_limits(chart, 0.5,
              mill_result_series(result, mill_path_join(report->group, "median_limit").text, units,
                                 "limit at even odds", NULL, count, speed.text));
  mill_result_attribute(result, report->group, "value_name", name.key);
  mill_result_plot(result, map.text);
}

/* The risk is that of a small disturbance of rigid chips. A simulation shows whether the cut chatters all the
 * same. */
static enum mill_status check_by_running(const struct mill_risk_chart *chart,
                                         const struct mill_advised *advised, struct mill_result *result,
                                         struct mill_error *error) {
  struct mill_cut cut;
  struct mill_machine machine;
  enum mill_stability stability = MILL_STABLE;
  MILL_TRY(
      chart->request->make_cut(chart->request->context, advised->rpm, advised->value, &cut, &machine, error));
  const enum mill_status status = mill_cut_verdict(&cut, &machine, NULL, &stability, error);
  mill_machine_free(&machine);
  mill_cut_free(&cut);
  if (stability != MILL_STABLE)
    mill_result_warn(result,
                     "`run` chatters at the cut that is advised for the stated risk, so that risk is too "
                     "low. A hard entry or the forced vibration can do this, and the risk leaves both out.");
  return status;
}

static enum mill_status add_summary(const struct mill_risk_report *report,
                                    const struct mill_risk_chart *chart, struct mill_result *result,
                                    struct mill_error *error) {
  const struct mill_lobes_setup *setup = report->setup;
  struct mill_spindle spindle;
  struct mill_risk_advice advice;
  double own;
  MILL_TRY(mill_spindle_read(setup->steady, &spindle, error));
  MILL_TRY(mill_risk_advise(chart, &spindle, mill_lobes_usual_rpm(setup), report->risk, report->label_error,
                            &advice, error));
  MILL_TRY(mill_risk_of_case(report->cuts, report->uncertainty, &own, error));
  double *limits = calloc(setup->request.speed_count, sizeof *limits);
  if (!limits) return MILL_OUT_OF_MEMORY(error);
  fill_limits(chart, report->risk, limits);
  mill_result_number(result, "risk_percent", "stated risk", 100 * report->risk);
  mill_result_list(result, mill_lobes_name(setup->key, "risk_", "_limit").key, "limit at the stated risk",
                   limits, setup->request.speed_count);
  free(limits);
  mill_result_number(result, "case_risk_percent", "risk of the case's own cut", 100 * own);
  add_cut(setup, "risk_advised_", &advice.cut, result);
  mill_result_category(result, "risk_advised_bound", "bounded by", mill_bound_names, advice.cut.bound);
  if (advice.cut.value > 0) MILL_TRY(check_by_running(chart, &advice.cut, result, error));
  if (advice.cut.value == 0)
    mill_result_warn(result, "No cut in the chart has so low a risk%s%s; try other speeds.",
                     spindle.limited ? " within the limits of machine.spindle" : "",
                     isnan(mill_lobes_usual_rpm(setup).most) ? ""
                                                             : " at a cutting speed that suits the material");
  if (report->risk * (chart->count + 1) < 2)
    mill_result_warn(result,
                     "%d samples are too few for a risk of %g %%; set uncertainty.samples to at least %.0f.",
                     chart->count, 100 * report->risk, ceil(10 / report->risk));
  if (isnan(report->label_error)) return MILL_OK;
  add_cut(setup, "next_", &advice.test, result);
  mill_result_number(result, "next_risk_percent", "its risk of chatter", 100 * advice.test_risk);
  mill_result_number(result, "next_gain_percent", "expected gain in the advised removal rate",
                     100 * advice.test_gain);
  return MILL_OK;
}

enum mill_status mill_risk_report_add(const struct mill_risk_report *report,
                                      const struct mill_job_options *options, struct mill_result *result,
                                      struct mill_error *error) {
  const struct mill_chart_options chart_options = {.threads = options->threads,
                                                   .progress = &options->progress};
  struct mill_risk_chart chart;
  enum mill_status status =
      mill_risk_chart_compute(report->cuts, report->uncertainty, &chart_options, &chart, error);
  if (status == MILL_OK && !report->arrays_only) status = add_summary(report, &chart, result, error);
  if (status == MILL_OK && !options->summary_only) add_arrays(report, &chart, result);
  free(chart.limits);
  return status;
}

enum mill_status mill_lobes_add_risk(const struct mill_lobes_setup *setup,
                                     const struct mill_job_options *options, struct mill_result *result,
                                     struct mill_error *error) {
  struct mill_sampled_cuts cuts = {0};
  struct mill_uncertainty uncertainty;
  const struct mill_risk_report report = {
      setup, &cuts, &uncertainty, "risk", .risk = mill_risk_asked(setup->steady), .label_error = NAN};
  if (isnan(report.risk)) return MILL_OK;
  enum mill_status status = mill_uncertainty_read(setup, &uncertainty, result, error);
  if (status == MILL_OK) status = mill_sampled_cuts_create(&setup->request, &cuts, error);
  if (status == MILL_OK) status = mill_risk_report_add(&report, options, result, error);
  mill_sampled_cuts_free(&cuts);
  mill_uncertainty_free(&uncertainty);
  return status;
}
