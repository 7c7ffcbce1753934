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

static void list_columns(const struct mill_shop_job *job, int operation, const struct mill_trial *trial,
                         struct column columns[COLUMNS]) {
  const struct column listed[COLUMNS] = {
      {"operation", "cut", operation, operations},
      {"spindle_rpm", "spindle speed", trial->cut.rpm, NULL},
      {"speed_m_per_min", "cutting speed", trial->cut.rpm * MILL_TURN * job->cutter.radius, NULL},
      {"feed_per_tooth_mm", "feed per tooth", trial->cut.feed, NULL},
      {"feed_mm_per_min", "table feed", trial->cut.feed * job->cutter.count * trial->cut.rpm, NULL},
      {"depth_mm", "depth", trial->cut.depth, NULL},
      {"width_mm", "width", trial->cut.width, NULL},
      {"position", "position", trial->cut.position, positions},
      {"offset_mm", "offset", trial->cut.offset, NULL},
      {"speed_bound", "speed", trial->speed_by, limiters},
      {"feed_bound", "feed", trial->feed_by, limiters},
      {"depth_bound", "depth", trial->depth_by, limiters},
      {"width_bound", "width", trial->width_by, limiters},
      {"removal_rate_cm3_per_min", "removal rate", trial->removal_rate * 60e6, NULL},
      {"power_mean_w", "mean power", trial->power, NULL},
      {"torque_max_nm", "peak torque", trial->torque, NULL},
      {"force_max_n", "peak side force", trial->force, NULL},
      {"tool_stress_mpa", "tool stress", trial->stress / 1e6, NULL},
      {"deflection_um", "deflection", job->flexible ? trial->deflection / MILL_UM : NAN, NULL},
      {"chip_thickness_max_mm", "thickest chip", trial->chip / MILL_MM, NULL},
      {"exit_chip_thickness_mm", "chip at exit", trial->exit_chip / MILL_MM, NULL}};
  memcpy(columns, listed, sizeof listed);
}

/* The attributes of / that are named after the operations hold each cut as a value for --set cut=... */
static void add_cuts(const struct mill_shop_job *job, const struct mill_trial found[MILL_PURPOSES],
                     struct mill_result *result) {
  struct column rows[MILL_PURPOSES][COLUMNS];
  for (int i = 0; i < MILL_PURPOSES; i++) {
    struct mill_buffer text = {0};
    list_columns(job, i, &found[i], rows[i]);
    mill_typed_cut_text(job, &found[i].cut, &text);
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
    const struct mill_summary_item *item = mill_result_find(run, keys[i]);
    if (item) mill_result_category(result, item->key, item->long_name, item->labels, (int)item->values[0]);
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

static void warn_of_gaps(const struct mill_shop_job *job, const struct mill_trial found[MILL_PURPOSES],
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
  if (found[MILL_ROUGHING].cut.depth * MILL_MM < HARDLY_A_CUT * job->cutter.radius &&
      found[MILL_ROUGHING].depth_by != MILL_BY_CASE && !job->faces)
    mill_result_warn(result,
                     "This tool can hardly cut: %s allows only %g mm of depth. Shorten the stick-out, or "
                     "take a stouter tool or a stronger machine.",
                     limiters[found[MILL_ROUGHING].depth_by], found[MILL_ROUGHING].cut.depth);
  for (int i = 0; i < MILL_PURPOSES; i++) {
    if (found[i].speed_by == MILL_BY_SPINDLE_SPEED && isinf(spindle->max_speed))
      mill_result_warn(result, "The spindle is assumed to reach %g rpm; give machine.spindle.max_rpm.",
                       found[i].cut.rpm);
    if (found[i].cut.rpm * MILL_RPM * job->cutter.radius < 0.99 * job->data.speed.least)
      mill_result_warn(result,
                       "The spindle cannot reach the material's least speed, %g m/min, with this cutter.",
                       60 * job->data.speed.least);
  }
}

/* A rigid end mill would be advised cuts that break a real one. */
static enum mill_status assume_stick_out(struct mill_case *settings, struct mill_shop_job *job,
                                         struct mill_result *result, struct mill_error *error) {
  const double stick_out = mill_three_digits(USUAL_STICK_OUT * 2 * job->cutter.radius / MILL_MM);
  MILL_TRY(mill_trial_case_set_stick_out(settings, stick_out, error));
  mill_result_warn(
      result,
      "The case has neither a tool nor modes, so a stick-out of %g mm is assumed; give tool.stick_out_mm.",
      stick_out);
  mill_shop_job_free(job);
  return mill_shop_job_read(settings, job, error);
}

/* Where chatter keeps every usual width so shallow that finishing removes more, a narrow, deep cut may be
 * better. */
static enum mill_status try_narrow_roughing(struct mill_trials *trials, struct mill_trial *trial,
                                            struct mill_result *run, struct mill_error *error) {
  const struct mill_shop_job *job = trials->job;
  struct mill_shop_job narrow_job = *job;
  struct mill_trial narrow;
  struct mill_result confirmed = {0};
  narrow_job.width = mill_three_digits(NARROW_ROUGHING * 2 * job->cutter.radius / MILL_MM) * MILL_MM;
  trials->job = &narrow_job;
  const enum mill_status status = mill_recommend_find(trials, MILL_ROUGHING, &narrow, &confirmed, error);
  trials->job = job;
  if (status != MILL_OK || narrow.removal_rate <= trial->removal_rate) {
    mill_result_free(&confirmed);
    return status == MILL_BAD_INPUT ? MILL_OK : status;
  }
  mill_result_free(run);
  *run = confirmed;
  *trial = narrow;
  trial->width_by = MILL_BY_REMOVAL_RATE;
  return MILL_OK;
}

static enum mill_status recommend(struct mill_case *settings, const struct mill_job_options *options,
                                  struct mill_result *result, struct mill_error *error) {
  struct mill_shop_job job;
  struct mill_trials trials = {0};
  struct mill_trial found[MILL_PURPOSES];
  struct mill_result runs[MILL_PURPOSES] = {{0}};
  enum mill_status status = mill_shop_job_read(settings, &job, error);
  if (status == MILL_OK && !job.flexible && !job.faces)
    status = assume_stick_out(settings, &job, result, error);
  if (status == MILL_OK) status = mill_trials_init(&trials, settings, &job, options, error);
  for (int i = 0; i < MILL_PURPOSES && status == MILL_OK; i++)
    status = mill_recommend_find(&trials, (enum mill_purpose)i, &found[i], &runs[i], error);
  if (status == MILL_OK && !job.faces && isnan(job.width) &&
      found[MILL_ROUGHING].removal_rate < found[MILL_FINISHING].removal_rate)
    status = try_narrow_roughing(&trials, &found[MILL_ROUGHING], &runs[MILL_ROUGHING], error);
  if (status == MILL_OK) {
    add_cuts(&job, found, result);
    copy_basis(runs, result);
    warn_of_gaps(&job, found, result);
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
