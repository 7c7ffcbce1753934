/* The job `recommend`: each list of its summary has a row for roughing and one for finishing. */
#include "jobs/recommend.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define HARDLY_A_CUT 0.02    /* depth over radius */
#define NARROW_ROUGHING 0.06 /* of the diameter */
#define USUAL_STICK_OUT 3.5  /* diameters */

static const char *const operations[] = {"roughing", "finishing", NULL};
static const char *const positions[] = {"centre", "up", "down", NULL};
static const char *const limiters[] = {"material",     "spindle_speed", "chip_load",   "roughness",
                                       "power",        "torque",        "tool_stress", "deflection",
                                       "chatter",      "edge_length",   "chip_room",   "allowance",
                                       "removal_rate", "diameter",      "case",        NULL};

struct column {
  const char *key, *long_name;
  double value;
  const char *const *labels;
};

enum { COLUMNS = 21 };

static void list_columns(const struct mill_shop_job *job, int operation, const struct mill_trial *cut,
                         struct column columns[COLUMNS]) {
  const struct column listed[COLUMNS] = {
      {"operation", "cut", operation, operations},
      {"spindle_rpm", "spindle speed", cut->rpm, NULL},
      {"speed_m_per_min", "cutting speed", cut->rpm * MILL_TURN * job->cutter.radius, NULL},
      {"feed_per_tooth_mm", "feed per tooth", cut->feed, NULL},
      {"feed_mm_per_min", "table feed", cut->feed * job->cutter.count * cut->rpm, NULL},
      {"depth_mm", "depth", cut->depth, NULL},
      {"width_mm", "width", cut->width, NULL},
      {"position", "position", cut->position, positions},
      {"offset_mm", "offset", cut->offset, NULL},
      {"speed_bound", "speed", cut->speed_by, limiters},
      {"feed_bound", "feed", cut->feed_by, limiters},
      {"depth_bound", "depth", cut->depth_by, limiters},
      {"width_bound", "width", cut->width_by, limiters},
      {"removal_rate_cm3_per_min", "removal rate", cut->removal_rate * 60e6, NULL},
      {"power_mean_w", "mean power", cut->power, NULL},
      {"torque_max_nm", "peak torque", cut->torque, NULL},
      {"force_max_n", "peak side force", cut->force, NULL},
      {"tool_stress_mpa", "tool stress", cut->stress / 1e6, NULL},
      {"deflection_um", "deflection", job->flexible ? cut->deflection / MILL_UM : NAN, NULL},
      {"chip_thickness_max_mm", "thickest chip", cut->chip / MILL_MM, NULL},
      {"exit_chip_thickness_mm", "chip at exit", cut->exit_chip / MILL_MM, NULL}};
  memcpy(columns, listed, sizeof listed);
}

/* The attributes of / that are named after the operations hold each cut as a value for --set cut=... */
static void add_cuts(const struct mill_shop_job *job, const struct mill_trial cuts[MILL_PURPOSES],
                     struct mill_result *result) {
  struct column rows[MILL_PURPOSES][COLUMNS];
  for (int i = 0; i < MILL_PURPOSES; i++) {
    struct mill_buffer text = {0};
    list_columns(job, i, &cuts[i], rows[i]);
    mill_trial_text(job, &cuts[i], &text);
    mill_result_attribute(result, "", operations[i], text.text ? text.text : "");
    mill_buffer_free(&text);
  }
  for (int c = 0; c < COLUMNS; c++)
    mill_result_labelled_list(result, rows[0][c].key, rows[0][c].long_name, rows[0][c].labels,
                              (const double[]){rows[0][c].value, rows[1][c].value}, MILL_PURPOSES);
}

static void copy_basis(const struct mill_result *run, struct mill_result *result) {
  static const char *const keys[] = {"material_basis", "dynamics_basis", "process_damping_basis",
                                     "runout_basis", "chatter_assessed"};
  for (int i = 0; i < MILL_COUNT(keys); i++) {
    const struct mill_entry *entry = mill_result_find(run, keys[i]);
    if (entry)
      mill_result_category(result, entry->key, entry->long_name, entry->labels, (int)entry->values[0]);
  }
}

static void copy_warnings(const struct mill_result runs[MILL_PURPOSES], struct mill_result *result) {
  for (int i = 0; i < MILL_PURPOSES; i++)
    for (int w = 0; w < runs[i].warning_count; w++) {
      const char *text = runs[i].warnings[w];
      if (mill_result_has_warning(&runs[1 - i], text))
        mill_result_warn(result, "%s", text);
      else
        mill_result_warn(result, "In %s: %s", operations[i], text);
    }
}

static void warn_of_gaps(const struct mill_shop_job *job, const struct mill_trial cuts[MILL_PURPOSES],
                         struct mill_result *result) {
  const struct mill_spindle *spindle = &job->spindle;
  if (!job->flexible)
    mill_result_warn(result,
                     "Chatter, deflection and the tool's stress were not assessed, so the depths may be far "
                     "too great. Give tool = { stick_out_mm = ...; }, or the machine's modes.");
  else if (job->tool.beam.count == 0)
    mill_result_warn(result, "The tool's stress was not assessed; that needs the group tool.");
  if (isinf(spindle->power) && isinf(spindle->torque) && spindle->count == 0)
    mill_result_warn(result, "The spindle's power was not checked; give machine.spindle.power_kw.");
  if (cuts[MILL_ROUGHING].depth * MILL_MM < HARDLY_A_CUT * job->cutter.radius &&
      cuts[MILL_ROUGHING].depth_by != MILL_BY_CASE && !job->faces)
    mill_result_warn(result,
                     "This tool can hardly cut: %s allows only %g mm of depth. Shorten the stick-out, or "
                     "take a stouter tool or a stronger machine.",
                     limiters[cuts[MILL_ROUGHING].depth_by], cuts[MILL_ROUGHING].depth);
  for (int i = 0; i < MILL_PURPOSES; i++) {
    if (cuts[i].speed_by == MILL_BY_SPINDLE_SPEED && isinf(spindle->max_speed))
      mill_result_warn(result, "The spindle is assumed to reach %g rpm; give machine.spindle.max_rpm.",
                       cuts[i].rpm);
    if (cuts[i].rpm * MILL_RPM * job->cutter.radius < 0.99 * job->data.speed.least)
      mill_result_warn(result,
                       "The spindle cannot reach the material's least speed, %g m/min, with this cutter.",
                       60 * job->data.speed.least);
  }
}

/* A rigid end mill would be advised cuts that break a real one. */
static enum mill_status assume_stick_out(struct mill_case *settings, struct mill_shop_job *job,
                                         struct mill_result *result, struct mill_error *error) {
  const double stick_out = mill_three_digits(USUAL_STICK_OUT * 2 * job->cutter.radius / MILL_MM);
  MILL_TRY(mill_case_set_number(settings, "tool.stick_out_mm", stick_out, error));
  mill_result_warn(
      result,
      "The case has neither a tool nor modes, so a stick-out of %g mm is assumed; give tool.stick_out_mm.",
      stick_out);
  mill_shop_job_free(job);
  return mill_shop_job_read(settings, job, error);
}

/* Where chatter keeps every usual width so shallow that finishing removes more, a narrow, deep cut may be
 * better. */
static enum mill_status try_narrow_roughing(struct mill_trials *trials, struct mill_trial *cut,
                                            struct mill_result *run, struct mill_error *error) {
  const struct mill_shop_job *job = trials->job;
  struct mill_shop_job narrow_job = *job;
  struct mill_trial narrow;
  struct mill_result confirmed = {0};
  narrow_job.width = mill_three_digits(NARROW_ROUGHING * 2 * job->cutter.radius / MILL_MM) * MILL_MM;
  trials->job = &narrow_job;
  const enum mill_status status = mill_recommend_find(trials, MILL_ROUGHING, &narrow, &confirmed, error);
  trials->job = job;
  if (status != MILL_OK || narrow.removal_rate <= cut->removal_rate) {
    mill_result_free(&confirmed);
    return status == MILL_BAD_INPUT ? MILL_OK : status;
  }
  mill_result_free(run);
  *run = confirmed;
  *cut = narrow;
  cut->width_by = MILL_BY_REMOVAL_RATE;
  return MILL_OK;
}

static enum mill_status recommend(struct mill_case *settings, const struct mill_job_options *options,
                                  struct mill_result *result, struct mill_error *error) {
  struct mill_shop_job job;
  struct mill_trials trials = {0};
  struct mill_trial cuts[MILL_PURPOSES];
  struct mill_result runs[MILL_PURPOSES] = {{0}};
  enum mill_status status = mill_shop_job_read(settings, &job, error);
  if (status == MILL_OK && !job.flexible && !job.faces)
    status = assume_stick_out(settings, &job, result, error);
  if (status == MILL_OK) status = mill_trials_init(&trials, settings, &job, options, error);
  for (int i = 0; i < MILL_PURPOSES && status == MILL_OK; i++)
    status = mill_recommend_find(&trials, (enum mill_purpose)i, &cuts[i], &runs[i], error);
  if (status == MILL_OK && !job.faces && isnan(job.width) &&
      cuts[MILL_ROUGHING].removal_rate < cuts[MILL_FINISHING].removal_rate)
    status = try_narrow_roughing(&trials, &cuts[MILL_ROUGHING], &runs[MILL_ROUGHING], error);
  if (status == MILL_OK) {
    add_cuts(&job, cuts, result);
    copy_basis(runs, result);
    warn_of_gaps(&job, cuts, result);
    mill_shop_job_warn(settings, result);
    copy_warnings(runs, result);
  }
  for (int i = 0; i < MILL_PURPOSES; i++)
    mill_result_free(&runs[i]);
  mill_trials_free(&trials);
  mill_shop_job_free(&job);
  return status;
}

enum mill_status mill_job_recommend(const struct mill_case *settings, const struct mill_job_options *options,
                                    struct mill_result *result, struct mill_error *error) {
  struct mill_case *own = mill_case_copy(settings);
  const enum mill_status status = own ? recommend(own, options, result, error) : MILL_OUT_OF_MEMORY(error);
  mill_case_free(own);
  return status;
}
