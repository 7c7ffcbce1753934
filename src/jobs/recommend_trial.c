/* One trial cut: its case, and what `run` and `lobes` say of it. */
#include <math.h>

#include "dynamics/chatter_detector.h"
#include "jobs/recommend.h"
#include "numerics/bisection.h"
#include "stability/advice.h"
#include "text/number.h"

/* With more waves than this between two teeth, the lobes have merged: there is no speed to aim at, and a
 * chart costs far more than a few runs. */
#define MOST_WAVES 15

enum { SPEEDS = 13, ASSUMED_SPEEDS = 2, MOST_HALVINGS = 12, BISECTIONS = 3 };

double mill_three_digits(double value) {
  double typed = mill_floor_three_digits(value);
  mill_number_parse(mill_number_round(typed, 3).text, &typed);
  return typed;
}

enum mill_status mill_trials_init(struct mill_trials *trials, const struct mill_case *settings,
                                  const struct mill_shop_job *job, const struct mill_job_options *options,
                                  struct mill_error *error) {
  *trials =
      (struct mill_trials){job, .threads = options->threads,
                           .options = {.summary_only = true, .threads = 1, .progress = options->progress}};
  MILL_TRY(mill_trial_case_base(settings, job, false, &trials->flexible, error));
  return mill_trial_case_base(settings, job, true, &trials->rigid, error);
}

void mill_trials_free(struct mill_trials *trials) {
  mill_case_free(trials->flexible);
  mill_case_free(trials->rigid);
}

static enum mill_status run(const struct mill_trials *trials, const struct mill_case *base,
                            const struct mill_trial *trial, struct mill_result *result,
                            struct mill_error *error) {
  struct mill_case *settings;
  enum mill_status status = mill_trial_case_create(base, trials->job, &trial->cut, &settings, error);
  if (status == MILL_OK) status = mill_job_run(settings, &trials->options, result, error);
  mill_case_free(settings);
  return status;
}

static double greatest_size(const struct mill_result *result, const char *least, const char *most) {
  return mill_max(fabs(mill_result_value(result, least)), fabs(mill_result_value(result, most)));
}

static double greatest_of(const struct mill_result *result, const char *list) {
  const struct mill_summary_item *item = mill_result_find(result, list);
  double greatest = 0;
  for (int i = 0; item && i < item->count; i++)
    greatest = mill_max(greatest, item->values[i]);
  return greatest;
}

static double swing(const struct mill_result *result, const char *mean, const char *range) {
  return (fabs(mill_result_value(result, mean)) + mill_result_value(result, range) / 2) * MILL_UM;
}

/* The peaks along X and Y are taken as coming together, and as acting at half the depth. */
static void take_loads(const struct mill_trials *trials, const struct mill_result *result,
                       struct mill_trial *trial) {
  const struct mill_tool *tool = &trials->job->tool;
  trial->stable = mill_result_value(result, "stability") == MILL_STABLE;
  trial->power = mill_result_value(result, "power_mean_w");
  trial->torque = mill_result_value(result, "torque_max_nm");
  trial->force = hypot(greatest_size(result, "force_x_min_n", "force_x_max_n"),
                       greatest_size(result, "force_y_min_n", "force_y_max_n"));
  trial->chip = greatest_of(result, "tooth_chip_thickness_max_mm") * MILL_MM;
  trial->exit_chip = trial->cut.position == MILL_POSITION_CENTRE
                         ? mill_result_value(result, "exit_chip_thickness_mm") * MILL_MM
                         : 0;
  trial->removal_rate = mill_result_value(result, "removal_rate_cm3_per_min") / 60e6;
  trial->stress = tool->beam.count > 0
                      ? trial->force * mill_tool_stress_per_force(tool, trial->cut.depth * MILL_MM / 2)
                      : NAN;
  trial->stress = fmax(trial->stress, mill_result_value(result, "tool_stress_mpa") * 1e6);
  trial->deflection = mill_max(trials->compliance * trial->force,
                               mill_max(swing(result, "displacement_x_mean_um", "displacement_x_pp_um"),
                                        swing(result, "displacement_y_mean_um", "displacement_y_pp_um")));
}

enum mill_status mill_trial_run_rigid(const struct mill_trials *trials, struct mill_trial *trial,
                                      struct mill_error *error) {
  struct mill_result result = {0};
  const enum mill_status status = run(trials, trials->rigid, trial, &result, error);
  if (status == MILL_OK) take_loads(trials, &result, trial);
  mill_result_free(&result);
  return status;
}

enum mill_status mill_trial_run(const struct mill_trials *trials, struct mill_trial *trial,
                                struct mill_result *result, struct mill_error *error) {
  const enum mill_status status = run(trials, trials->flexible, trial, result, error);
  trial->stable = false;
  if (status == MILL_OK) take_loads(trials, result, trial);
  if (status != MILL_DIVERGED) return status;
  mill_result_free(result);
  return MILL_OK;
}

enum mill_status mill_trials_find_compliance(struct mill_trials *trials, struct mill_trial light,
                                             struct mill_error *error) {
  struct mill_result result = {0};
  const enum mill_status status = mill_trial_run(trials, &light, &result, error);
  const double force =
      hypot(mill_result_value(&result, "force_x_mean_n"), mill_result_value(&result, "force_y_mean_n"));
  const double deflection = hypot(mill_result_value(&result, "displacement_x_mean_um"),
                                  mill_result_value(&result, "displacement_y_mean_um"));
  if (force > 0) trials->compliance = deflection * MILL_UM / force;
  mill_result_free(&result);
  return status;
}

/* The depth that must be stable for the trial's own depth to keep the job's margin. */
static double depth_to_search(const struct mill_trials *trials, const struct mill_trial *trial) {
  return mill_min(1.001 * trial->cut.depth / (1 - trials->job->margin),
                  trials->job->tool.deepest_cut / MILL_MM);
}

static enum mill_status chart(const struct mill_trials *trials, double least_rpm,
                              const struct mill_trial *trial, struct mill_case *settings,
                              struct mill_result *result, struct mill_error *error) {
  const int count = least_rpm >= trial->cut.rpm ? 1 : trials->job->modes_assumed ? ASSUMED_SPEEDS : SPEEDS;
  double speeds[SPEEDS];
  for (int i = 0; i < count; i++)
    speeds[i] = i == count - 1
                    ? trial->cut.rpm
                    : mill_three_digits(least_rpm + (trial->cut.rpm - least_rpm) * (i + 0.5) / (count - 0.5));
  MILL_TRY(mill_trial_case_ask_chart(settings, speeds, count, depth_to_search(trials, trial), error));
  struct mill_job_options options = trials->options;
  options.threads = trials->threads;
  return mill_job_find("lobes")->perform(settings, &options, result, error);
}

static bool take_advice(const struct mill_result *result, struct mill_trial *trial) {
  const struct mill_summary_item *rpm = mill_result_find(result, "advised_spindle_rpm"),
                                 *depth = mill_result_find(result, "advised_depth_mm"),
                                 *bound = mill_result_find(result, "advised_bound");
  if (!rpm || !depth || !bound || rpm->count == 0) return false;
  const enum mill_limiter by = bound->values[0] == MILL_BOUND_SPINDLE ? MILL_BY_POWER
                               : bound->values[0] == MILL_BOUND_RANGE ? MILL_BY_EDGE_LENGTH
                                                                      : MILL_BY_CHATTER;
  if (rpm->values[0] < trial->cut.rpm) trial->speed_by = by == MILL_BY_POWER ? by : MILL_BY_CHATTER;
  if (depth->values[0] < trial->cut.depth) trial->depth_by = by;
  trial->cut.rpm = rpm->values[0];
  trial->cut.depth = mill_min(trial->cut.depth, depth->values[0]);
  return true;
}

static enum mill_status is_stable(const struct mill_trials *trials, struct mill_case *settings, double depth,
                                  bool *stable, struct mill_error *error) {
  struct mill_result result = {0};
  MILL_TRY(mill_trial_case_ask_verdict(settings, depth, error));
  const enum mill_status status = mill_job_run(settings, &trials->options, &result, error);
  *stable = status == MILL_OK && mill_result_value(&result, "stability") == MILL_STABLE;
  mill_result_free(&result);
  return status == MILL_DIVERGED ? MILL_OK : status;
}

static enum mill_status bisect_limit(const struct mill_trials *trials, struct mill_case *settings,
                                     struct mill_trial *trial, struct mill_error *error) {
  const double share = 1 - trials->job->margin;
  double low = depth_to_search(trials, trial), high = low;
  bool stable;
  MILL_TRY(is_stable(trials, settings, low, &stable, error));
  for (int i = 0; !stable && i < MOST_HALVINGS && low > 1e-3; i++) {
    high = low;
    low /= 2;
    MILL_TRY(is_stable(trials, settings, low, &stable, error));
  }
  struct mill_bisection limit = {.holds = low, .fails = high};
  while (limit.halvings < BISECTIONS && high > low) {
    limit.middle = sqrt(limit.holds * limit.fails);
    MILL_TRY(is_stable(trials, settings, limit.middle, &stable, error));
    mill_bisect(&limit, stable);
  }
  if (share * limit.holds >= trial->cut.depth) return MILL_OK;
  trial->cut.depth = mill_three_digits(share * limit.holds);
  trial->depth_by = high > low ? MILL_BY_CHATTER : MILL_BY_EDGE_LENGTH;
  return MILL_OK;
}

enum mill_status mill_trial_avoid_chatter(const struct mill_trials *trials, double least_rpm,
                                          struct mill_trial *trial, struct mill_error *error) {
  const struct mill_shop_job *job = trials->job;
  const bool has_lobes =
      !job->slow_law && job->chatter_frequency <= MOST_WAVES * trial->cut.rpm * MILL_RPM * job->cutter.count;
  struct mill_case *settings;
  struct mill_result result = {0};
  enum mill_status status = mill_trial_case_create(trials->flexible, job, &trial->cut, &settings, error);
  if (status == MILL_OK && has_lobes) status = chart(trials, least_rpm, trial, settings, &result, error);
  /* `lobes` refuses some cutters, such as those with sprung teeth, and may find nothing to advise. */
  const bool advised = status == MILL_OK && take_advice(&result, trial);
  if (!advised && (status == MILL_OK || status == MILL_BAD_INPUT))
    status = bisect_limit(trials, settings, trial, error);
  mill_result_free(&result);
  mill_case_free(settings);
  return status;
}
