#include "jobs/lobes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/basis.h"
#include "base/units.h"
#include "jobs/risk.h"
#include "setup/model_read.h"

static const double CM3_PER_MIN = 1e-6 / 60;

static const char *const verdicts[] = {"stable", "unstable", "unresolved", NULL};

struct mill_lobes_name mill_lobes_name(const char *varied_key, const char *before, const char *after) {
  struct mill_lobes_name name;
  const char *last = strrchr(varied_key, '.') + 1;
  (void)snprintf(name.key, sizeof name.key, "%.*s", (int)strcspn(last, "["), last);
  const char *ending = mill_unit_of(name.key)->ending;
  const int stem = (int)(strlen(name.key) - strlen(ending));
  (void)snprintf(name.key, sizeof name.key, "%s%.*s%s%s", before, stem, last, after, ending);
  (void)snprintf(name.words, sizeof name.words, "%s%.*s%s", before, stem, last, after);
  for (char *letter = name.words; (letter = strchr(letter, '_'));)
    *letter = ' ';
  return name;
}

/* ---- The chart */

static enum mill_status add_limits(const struct mill_chart *chart, const char *key,
                                   struct mill_result *result, struct mill_error *error) {
  const int count = chart->request->speed_count;
  double *limits = calloc(4 * (size_t)count, sizeof *limits);
  if (!limits) return MILL_OUT_OF_MEMORY(error);
  double *frequencies = limits + count, *errors = frequencies + count, *kinds = errors + count;
  for (int i = 0; i < count; i++) {
    limits[i] = chart->limits[i].crossings[0];
    frequencies[i] = chart->limits[i].frequency;
    errors[i] = 100 * chart->limits[i].error;
    kinds[i] = chart->limits[i].kind;
  }
  mill_result_list(result, "spindle_rpm", "spindle speed", chart->request->rpm, count);
  mill_result_list(result, mill_lobes_name(key, "", "_limit").key, mill_lobes_name(key, "", " limit").words,
                   limits, count);
  mill_result_list(result, "chatter_frequency_hz", "chatter frequency", frequencies, count);
  mill_result_labelled_list(result, "instability", "kind of instability", mill_instability_names, kinds,
                            count);
  mill_result_list(result, "limit_error_percent", "estimated error", errors, count);
  if (chart->zero_order)
    mill_result_list(result, mill_lobes_name(key, "zero_order_", "_limit").key, "zero-order limit",
                     chart->zero_order, count);
  free(limits);
  return MILL_OK;
}

static void add_range(const struct mill_chart_request *request, const char *key, struct mill_result *result) {
  mill_result_number(result, mill_lobes_name(key, request->to > request->from ? "max_" : "min_", "").key,
                     mill_lobes_name(key, "", " searched to").words, request->to);
}

static void add_own_point(const struct mill_chart *chart, const char *key, struct mill_result *result) {
  const struct mill_chart_request *request = chart->request;
  mill_result_number(result, "case_spindle_rpm", "speed of the case", request->own_rpm);
  mill_result_number(result, mill_lobes_name(key, "case_", "").key,
                     mill_lobes_name(key, "", " of the case").words, request->own);
  mill_result_number(result, "case_multiplier", "largest multiplier of the case", chart->own_multiplier);
  mill_result_category(result, "case_stability", "stability of the case", verdicts, chart->own_stability);
}

static enum mill_status add_advice(const struct mill_lobes_setup *setup, const struct mill_chart *chart,
                                   const struct mill_progress *progress, struct mill_result *result,
                                   struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const char *key = setup->key;
  struct mill_spindle spindle;
  struct mill_advice advice;
  MILL_TRY(mill_spindle_read(setup->steady, &spindle, error));
  const struct mill_range usual = setup->cut.material.usual_speed;
  const struct mill_range rpm = mill_lobes_usual_rpm(setup);
  MILL_TRY(mill_advise(chart, &spindle, rpm, progress, &advice, error));
  enum { RPM, VALUE, FEED, REMOVAL, POWER, BOUND, COLUMNS };
  double table[COLUMNS][MILL_MAX_ADVICE] = {{0}};
  const int count = advice.count;
  for (int i = 0; i < count; i++) {
    const struct mill_advised *cut = &advice.cuts[i];
    table[RPM][i] = cut->rpm;
    table[VALUE][i] = cut->value;
    table[FEED][i] = 60 * cut->mean.feed_speed / MILL_MM;
    table[REMOVAL][i] = cut->mean.removal_rate / CM3_PER_MIN;
    table[POWER][i] = cut->mean.power;
    table[BOUND][i] = cut->bound;
  }
  mill_result_number(result, "margin_percent", "margin below the limit", 100 * request->margin);
  mill_result_number(result, "speed_margin_percent", "margin of speed", 100 * request->speed_margin);
  mill_result_list(result, "advised_spindle_rpm", "spindle speed", table[RPM], count);
  mill_result_list(result, mill_lobes_name(key, "advised_", "").key, mill_lobes_name(key, "", "").words,
                   table[VALUE], count);
  if (!request->varies_table_feed)
    mill_result_list(result, "advised_feed_mm_per_min", "table feed", table[FEED], count);
  mill_result_list(result, "advised_removal_rate_cm3_per_min", "removal rate", table[REMOVAL], count);
  mill_result_list(result, "advised_power_w", "mean power", table[POWER], count);
  mill_result_labelled_list(result, "advised_bound", "bounded by", mill_bound_names, table[BOUND], count);
  int outside = 0;
  for (int i = 0; i < request->speed_count; i++)
    outside += request->rpm[i] < rpm.least || request->rpm[i] > rpm.most;
  if (outside > 0)
    mill_result_warn(result,
                     "%s outside the material's %g to %g m/min, which is %.5g to %.5g rpm with this cutter, "
                     "so no cut is advised there. material.%s.speed_m_per_min sets the range.",
                     outside == request->speed_count ? "The chart lies" : "Part of the chart lies",
                     60 * usual.least, 60 * usual.most, rpm.least, rpm.most,
                     setup->cut.material.tool_grade == MILL_HSS ? "hss" : "carbide");
  if (outside == request->speed_count) return MILL_OK;
  if (count > 0) return mill_lobes_warn_advice(setup, advice.cuts, result, error);
  mill_result_warn(result, "No cut in the chart keeps the margin%s; try other speeds or a wider range.",
                   spindle.limited ? " within the limits of machine.spindle" : "");
  return MILL_OK;
}

static void add_map(const struct mill_chart *chart, const char *key, const char *units,
                    struct mill_result *result) {
  const struct mill_chart_request *request = chart->request;
  mill_result_series(result, "map/spindle_speed", "rpm", "spindle speed", request->rpm, request->speed_count,
                     NULL);
  double *values = mill_result_series(result, "map/value", units, mill_lobes_name(key, "", "").words, NULL,
                                      request->map_points, NULL);
  for (int i = 0; values && i < request->map_points; i++)
    values[i] = mill_chart_map_value(request, i);
  mill_result_array(result, &(struct mill_array){"map/multiplier",
                                                 "1",
                                                 "modulus of the largest multiplier",
                                                 2,
                                                 {request->speed_count, request->map_points},
                                                 {"map/spindle_speed", "map/value"},
                                                 chart->map});
  mill_result_plot(result, "map/multiplier");
}

/* Stores one of the summary's lists as an array over the speeds. */
static void add_series(struct mill_result *result, const char *list, const char *path, const char *units,
                       const char *long_name) {
  const struct mill_summary_item *item = mill_result_find(result, list);
  if (item)
    mill_result_series(result, path, units, long_name ? long_name : item->long_name, item->values,
                       item->count, "lobes/spindle_speed");
}

static void add_arrays(const struct mill_chart *chart, const char *key, struct mill_result *result) {
  const struct mill_chart_request *request = chart->request;
  const char *units = mill_unit_of(mill_lobes_name(key, "", "").key)->text;
  const size_t count = request->speed_count;
  mill_result_series(result, "lobes/spindle_speed", "rpm", "spindle speed", request->rpm, count, NULL);
  add_series(result, mill_lobes_name(key, "", "_limit").key, "lobes/limit", units, NULL);
  add_series(result, "chatter_frequency_hz", "lobes/chatter_frequency", "Hz", NULL);
  add_series(result, "instability", "lobes/instability", "1", NULL);
  add_series(result, "limit_error_percent", "lobes/error", "%", "estimated error of the limit");
  add_series(result, mill_lobes_name(key, "zero_order_", "_limit").key, "lobes/zero_order_limit", units,
             NULL);
  mill_result_series(result, "boundary/spindle_speed", "rpm", "spindle speed", request->rpm, count, NULL);
  mill_result_series(result, "boundary/range", units, mill_lobes_name(key, "", "").words,
                     (const double[]){request->from, request->to}, 2, NULL);
  double *crossings = mill_result_array(result, &(struct mill_array){"boundary/crossings",
                                                                     units,
                                                                     "into and out of instability by turns",
                                                                     2,
                                                                     {count, MILL_MAX_CROSSINGS},
                                                                     {"boundary/spindle_speed"},
                                                                     NULL});
  for (size_t i = 0; crossings && i < count; i++)
    memcpy(crossings + i * MILL_MAX_CROSSINGS, chart->limits[i].crossings, sizeof chart->limits[i].crossings);
  mill_result_attribute(result, "lobes/instability", "labels",
                        "none\nhopf\nperiod_doubling\nfold\nunresolved");
  mill_result_attribute(result, "lobes", "varied_key", key);
  mill_result_attribute(result, "lobes", "value_name", mill_lobes_name(key, "", "").key);
  mill_result_plot(result, "lobes/limit");
  if (chart->map) add_map(chart, key, units, result);
}

static enum mill_status add_basis(const struct mill_lobes_setup *setup, struct mill_result *result,
                                  struct mill_error *error) {
  struct mill_machine machine;
  MILL_TRY(mill_machine_read(setup->steady, &machine, error));
  mill_basis_report(&setup->cut, &machine, result);
  mill_machine_free(&machine);
  return MILL_OK;
}

static enum mill_status report_chart(const struct mill_lobes_setup *setup, const struct mill_chart *chart,
                                     const struct mill_job_options *options, struct mill_result *result,
                                     struct mill_error *error) {
  const char *key = setup->key;
  MILL_TRY(add_limits(chart, key, result, error));
  add_range(chart->request, key, result);
  add_own_point(chart, key, result);
  MILL_TRY(add_basis(setup, result, error));
  if (chart->request->removes) MILL_TRY(add_advice(setup, chart, &options->progress, result, error));
  if (!options->summary_only) add_arrays(chart, key, result);
  MILL_TRY(mill_lobes_add_risk(setup, options, result, error));
  if (options->summary_only && chart->request->map_points)
    mill_result_warn(result,
                     "The map of multipliers goes into the result file, so a summary alone has none.");
  return MILL_OK;
}

/* ---- One speed */

static enum mill_status report_limit(const struct mill_chart *chart, const char *key,
                                     struct mill_result *result, struct mill_error *error) {
  const struct mill_chart_request *request = chart->request;
  const struct mill_limit *limit = chart->limits;
  const double stable = limit->kind == MILL_INSTABILITY_NONE ? request->to : limit->crossings[0];
  mill_result_number(result, mill_lobes_name(key, "", "_limit").key, mill_lobes_name(key, "", " limit").words,
                     limit->crossings[0]);
  mill_result_number(result, "limit_frequency_hz", "chatter frequency at the limit", limit->frequency);
  mill_result_category(result, "instability", "kind of instability", mill_instability_names, limit->kind);
  mill_result_number(result, "limit_error_percent", "estimated error of the limit", 100 * limit->error);
  add_range(request, key, result);
  if (chart->zero_order)
    mill_result_number(result, mill_lobes_name(key, "zero_order_", "_limit").key, "zero-order limit",
                       *chart->zero_order);
  mill_result_number(result, mill_lobes_name(key, "stable_", "").key,
                     mill_lobes_name(key, "", " known to be stable").words, stable);
  if (!request->removes) return MILL_OK;
  struct mill_mean_load mean = {0};
  struct mill_lobes_name ratio = mill_lobes_name(key, "", "_limit_ratio");
  if (stable > request->from) MILL_TRY(mill_mean_load_find(request, request->own_rpm, stable, &mean, error));
  ratio.key[strlen(ratio.words)] = '\0'; /* a ratio has no unit */
  mill_result_number(result, ratio.key, mill_lobes_name(key, "stable ", " over the case's").words,
                     stable / request->own);
  mill_result_number(result, "stable_removal_rate_cm3_per_min", "removal rate known to be stable",
                     mean.removal_rate / CM3_PER_MIN);
  return MILL_OK;
}

static enum mill_status perform(const struct mill_case *settings, const struct mill_job_options *options,
                                bool own_speed, struct mill_result *result, struct mill_error *error) {
  const struct mill_chart_options chart_options = {options->threads, options->summary_only || own_speed,
                                                   &options->progress};
  struct mill_lobes_setup setup;
  struct mill_chart chart = {0};
  enum mill_status status = mill_lobes_setup_read(settings, own_speed, &setup, result, error);
  if (status == MILL_OK) status = mill_chart_compute(&setup.request, &chart_options, &chart, error);
  if (status == MILL_OK) status = mill_lobes_warn_chart(&setup, &chart, result, error);
  if (status == MILL_OK)
    status = own_speed ? report_limit(&chart, setup.key, result, error)
                       : report_chart(&setup, &chart, options, result, error);
  if (status == MILL_OK && own_speed) status = add_basis(&setup, result, error);
  mill_chart_free(&chart);
  mill_lobes_setup_free(&setup);
  return status == MILL_OK ? mill_result_status(result, error) : status;
}

enum mill_status mill_job_lobes(const struct mill_case *settings, const struct mill_job_options *options,
                                struct mill_result *result, struct mill_error *error) {
  return perform(settings, options, false, result, error);
}

enum mill_status mill_job_stability_limit(const struct mill_case *settings,
                                          const struct mill_job_options *options, struct mill_result *result,
                                          struct mill_error *error) {
  return perform(settings, options, true, result, error);
}
