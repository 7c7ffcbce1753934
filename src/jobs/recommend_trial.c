/* One trial cut: its case, and what `run` and `lobes` say of it. */
#include <math.h>
#include <stdlib.h>

#include "dynamics/chatter_detector.h"
#include "jobs/recommend.h"
#include "numerics/bisection.h"
#include "stability/advice.h"
#include "text/number.h"

/* Enough for a search whose answer keeps a wide margin. */
#define COARSE_TOLERANCE 0.02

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
  static const char *const left_out[] = {"cut",
                                         "study",
                                         "lobes.vary",
                                         "lobes.map_points",
                                         "lobes.zero_order",
                                         "simulation.revolutions",
                                         "simulation.stop",
                                         "simulation.regeneration",
                                         "simulation.load_law",
                                         "simulation.noise"};
  *trials =
      (struct mill_trials){job, mill_case_copy(settings), .threads = options->threads,
                           .options = {.summary_only = true, .threads = 1, .progress = options->progress}};
  if (!trials->flexible) return MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < MILL_COUNT(left_out); i++)
    mill_case_unset(trials->flexible, left_out[i]);
  MILL_TRY(mill_case_set_number(trials->flexible, "lobes.margin_percent", 100 * job->margin, error));
  MILL_TRY(
      mill_case_set_number(trials->flexible, "lobes.speed_margin_percent", 100 * job->speed_margin, error));
  MILL_TRY(mill_case_set_number(trials->flexible, "lobes.tolerance", COARSE_TOLERANCE, error));
  trials->rigid = mill_case_copy(trials->flexible);
  if (!trials->rigid) return MILL_OUT_OF_MEMORY(error);
  mill_case_unset(trials->rigid, "machine");
  mill_case_unset(trials->rigid, "tool");
  return MILL_OK;
}

void mill_trials_free(struct mill_trials *trials) {
  mill_case_free(trials->flexible);
  mill_case_free(trials->rigid);
}

void mill_trial_text(const struct mill_shop_job *job, const struct mill_trial *trial,
                     struct mill_buffer *text) {
  mill_buffer_print(text, "{spindle_rpm=%s;feed_per_tooth_mm=%s;depth_mm=%s;%s=%s;",
                    mill_number_format(trial->rpm).text, mill_number_format(trial->feed).text,
                    mill_number_format(trial->depth).text, trial->steps_over ? "stepover_mm" : "width_mm",
                    mill_number_format(trial->width).text);
  if (job->feed_direction != 0)
    mill_buffer_print(text, "feed_direction_deg=%s;",
                      mill_number_round(job->feed_direction / MILL_DEG, 12).text);
  if (trial->position == MILL_POSITION_CENTRE)
    mill_buffer_print(text, "offset_mm=%s;}", mill_number_format(trial->offset).text);
  else
    mill_buffer_text(text, "position=\"down\";}");
}

/* Sets a key to the text, which it frees. */
static enum mill_status set_text(struct mill_case *settings, const char *path, struct mill_buffer *text,
                                 struct mill_error *error) {
  char *value = mill_buffer_take(text);
  const enum mill_status status =
      value && settings ? mill_case_set(settings, path, value, error) : MILL_OUT_OF_MEMORY(error);
  free(value);
  return status;
}

/* The caller frees the case, after a failure too. */
static enum mill_status make_case(const struct mill_trials *trials, const struct mill_case *base,
                                  const struct mill_trial *trial, struct mill_case **settings,
                                  struct mill_error *error) {
  struct mill_buffer text = {0};
  *settings = mill_case_copy(base);
  mill_trial_text(trials->job, trial, &text);
  return set_text(*settings, "cut", &text, error);
}

static enum mill_status run(const struct mill_trials *trials, const struct mill_case *base,
                            const struct mill_trial *trial, struct mill_result *result,
                            struct mill_error *error) {
  struct mill_case *settings;
  enum mill_status status = make_case(trials, base, trial, &settings, error);
  if (status == MILL_OK) status = mill_job_run(settings, &trials->options, result, error);
  mill_case_free(settings);
  return status;
}

static double greatest_size(const struct mill_result *result, const char *least, const char *most) {
  return mill_max(fabs(mill_result_value(result, least)), fabs(mill_result_value(result, most)));
}

static double greatest_of(const struct mill_result *result, const char *list) {
  const struct mill_entry *entry = mill_result_find(result, list);
  double greatest = 0;
  for (int i = 0; entry && i < entry->count; i++)
    greatest = mill_max(greatest, entry->values[i]);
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
  trial->exit_chip = trial->position == MILL_POSITION_CENTRE
                         ? mill_result_value(result, "exit_chip_thickness_mm") * MILL_MM
                         : 0;
  trial->removal_rate = mill_result_value(result, "removal_rate_cm3_per_min") / 60e6;
  trial->stress = tool->beam.count > 0
                      ? trial->force * mill_tool_stress_per_force(tool, trial->depth * MILL_MM / 2)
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
  return mill_min(1.001 * trial->depth / (1 - trials->job->margin), trials->job->tool.deepest_cut / MILL_MM);
}

static enum mill_status chart(const struct mill_trials *trials, double least_rpm,
                              const struct mill_trial *trial, struct mill_case *settings,
                              struct mill_result *result, struct mill_error *error) {
  const int count = least_rpm >= trial->rpm ? 1 : trials->job->modes_assumed ? ASSUMED_SPEEDS : SPEEDS;
  struct mill_buffer text = {0};
  double speeds[SPEEDS];
  for (int i = 0; i < count; i++)
    speeds[i] = i == count - 1
                    ? trial->rpm
                    : mill_three_digits(least_rpm + (trial->rpm - least_rpm) * (i + 0.5) / (count - 0.5));
  mill_buffer_numbers(&text, speeds, (size_t)count);
  MILL_TRY(set_text(settings, "lobes.speeds_rpm", &text, error));
  MILL_TRY(mill_case_set_number(settings, "lobes.max_depth_mm", depth_to_search(trials, trial), error));
  struct mill_job_options options = trials->options;
  options.threads = trials->threads;
  return mill_job_find("lobes")->perform(settings, &options, result, error);
}

static bool take_advice(const struct mill_result *result, struct mill_trial *trial) {
  const struct mill_entry *rpm = mill_result_find(result, "advised_spindle_rpm"),
                          *depth = mill_result_find(result, "advised_depth_mm"),
                          *bound = mill_result_find(result, "advised_bound");
  if (!rpm || !depth || !bound || rpm->count == 0) return false;
  const enum mill_limiter by = bound->values[0] == MILL_BOUND_SPINDLE ? MILL_BY_POWER
                               : bound->values[0] == MILL_BOUND_RANGE ? MILL_BY_EDGE_LENGTH
                                                                      : MILL_BY_CHATTER;
  if (rpm->values[0] < trial->rpm) trial->speed_by = by == MILL_BY_POWER ? by : MILL_BY_CHATTER;
  if (depth->values[0] < trial->depth) trial->depth_by = by;
  trial->rpm = rpm->values[0];
  trial->depth = mill_min(trial->depth, depth->values[0]);
  return true;
}

/* `settings` asks for a verdict alone. */
static enum mill_status is_stable(const struct mill_trials *trials, struct mill_case *settings, double depth,
                                  bool *stable, struct mill_error *error) {
  struct mill_result result = {0};
  MILL_TRY(mill_case_set_number(settings, "cut.depth_mm", depth, error));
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
  MILL_TRY(mill_case_set(settings, "simulation.stop", "verdict", error));
  MILL_TRY(mill_case_set_number(settings, "simulation.tolerance", COARSE_TOLERANCE, error));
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
  if (share * limit.holds >= trial->depth) return MILL_OK;
  trial->depth = mill_three_digits(share * limit.holds);
  trial->depth_by = high > low ? MILL_BY_CHATTER : MILL_BY_EDGE_LENGTH;
  return MILL_OK;
}

enum mill_status mill_trial_avoid_chatter(const struct mill_trials *trials, double least_rpm,
                                          struct mill_trial *trial, struct mill_error *error) {
  const struct mill_shop_job *job = trials->job;
  const bool has_lobes =
      !job->slow_law && job->chatter_frequency <= MOST_WAVES * trial->rpm * MILL_RPM * job->cutter.count;
  struct mill_case *settings;
  struct mill_result result = {0};
  enum mill_status status = make_case(trials, trials->flexible, trial, &settings, error);
  if (status == MILL_OK && has_lobes) status = chart(trials, least_rpm, trial, settings, &result, error);
  /* `lobes` refuses some cutters, such as those with sprung teeth, and may find nothing to advise. */
  const bool advised = status == MILL_OK && take_advice(&result, trial);
  if (!advised && (status == MILL_OK || status == MILL_BAD_INPUT))
    status = bisect_limit(trials, settings, trial, error);
  mill_result_free(&result);
  mill_case_free(settings);
  return status;
}
