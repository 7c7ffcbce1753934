#include "analysis/load_summary.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "analysis/steady_loads.h"
#include "cutting/laws/law.h"

static void measure_tooth(void *context, const struct mill_tooth_work *work, double *values) {
  (void)context;
  const double *force = work->load.force;
  values[MILL_TOOTH_REMOVAL] = work->load.area_moment * work->chip->spindle_speed;
  values[MILL_TOOTH_AREA] = work->load.area;
  values[MILL_TOOTH_FORCE] = sqrt(force[0] * force[0] + force[1] * force[1] + force[2] * force[2]);
  const struct mill_chip *chip = work->chip;
  for (int i = MILL_TOOTH_THICKNESS; i < MILL_TOOTH_VALUES; i++)
    values[i] = 0;
  if (chip->count > 0) values[MILL_TOOTH_THICKNESS] = chip->thickest;
  for (int i = 0; i < chip->count; i++) {
    values[MILL_TOOTH_LENGTH] += mill_edge_length(&chip->elements[i]);
    values[MILL_TOOTH_TORQUES + chip->elements[i].part] +=
        work->factor * work->forces[i].tangential * chip->elements[i].radius;
  }
}

/* `share` is the newcomer's part of the whole time. */
static void merge(struct mill_statistic *sums, const struct mill_statistic *more, int count, double share) {
  for (int i = 0; i < count; i++) {
    struct mill_statistic *sum = &sums[i];
    if (share == 1) *sum = more[i];
    sum->mean += share * (more[i].mean - sum->mean);
    sum->low = mill_min(sum->low, more[i].low);
    if (more[i].high > sum->high) sum->time_of_high = more[i].time_of_high;
    sum->high = mill_max(sum->high, more[i].high);
  }
}

/* `loads` are the cutter's, which have been found already. */
static enum mill_status add_motion(struct mill_load_summary *summary, struct mill_engine *engine,
                                   const struct mill_motion *motion, const struct mill_statistic *loads,
                                   struct mill_error *error) {
  const int teeth = mill_engine_cut(engine)->cutter.count;
  if (!summary->teeth) summary->teeth = calloc((size_t)teeth, sizeof *summary->teeth);
  if (!summary->teeth) return MILL_OUT_OF_MEMORY(error);
  summary->duration += motion->to - motion->from;
  const double share = (motion->to - motion->from) / summary->duration;
  struct mill_statistic found[MILL_STATISTICS_MAX_VALUES];
  for (int axis = 0; axis < MILL_AXES; axis++)
    found[axis] = (struct mill_statistic){motion->mean[axis], motion->low[axis], motion->high[axis], 0, 0};
  merge(summary->displacement, found, MILL_AXES, share);
  merge(summary->loads, loads, MILL_LOADS, share);
  for (int tooth = 0; tooth < teeth; tooth++) {
    MILL_TRY(mill_statistics_of_tooth(engine, motion, tooth, measure_tooth, NULL, MILL_TOOTH_VALUES, found,
                                      error));
    merge(summary->teeth[tooth], found, MILL_TOOTH_VALUES, share);
  }
  return MILL_OK;
}

enum mill_status mill_load_summary_add(struct mill_load_summary *summary, struct mill_engine *engine,
                                       const struct mill_motion *motion, struct mill_error *error) {
  struct mill_statistic loads[MILL_LOADS];
  MILL_TRY(mill_statistics_of_cutter(engine, motion, loads, error));
  return add_motion(summary, engine, motion, loads, error);
}

enum mill_status mill_load_summary_add_steady(struct mill_load_summary *summary,
                                              const struct mill_machining_system *system,
                                              const struct mill_motion *motion, double *estimate,
                                              double *work, struct mill_error *error) {
  struct mill_statistic loads[MILL_LOADS];
  MILL_TRY(mill_steady_loads_find(system, motion, loads, estimate, work, error));
  return add_motion(summary, system->engine, motion, loads, error);
}

void mill_load_summary_free(struct mill_load_summary *summary) {
  free(summary->teeth);
  *summary = (struct mill_load_summary){0};
}

void mill_load_summary_report_chips(const struct mill_load_summary *summary, const struct mill_cut *cut,
                                    struct mill_result *result) {
  const int count = cut->cutter.count;
  double removal = 0, shares[MILL_MAX_TEETH], areas[MILL_MAX_TEETH];
  for (int i = 0; i < count; i++)
    removal += summary->teeth[i][MILL_TOOTH_REMOVAL].mean;
  for (int i = 0; i < count; i++) {
    shares[i] = removal > 0 ? summary->teeth[i][MILL_TOOTH_REMOVAL].mean / removal : 0;
    areas[i] = summary->teeth[i][MILL_TOOTH_AREA].high / mill_square(MILL_MM);
  }
  mill_result_number(result, "removal_rate_cm3_per_min", "removal rate", removal * 60e6);
  mill_result_list(result, "tooth_volume_share", "share of the volume", shares, count);
  mill_result_list(result, "tooth_chip_area_max_mm2", "greatest chip area", areas, count);
}

/* Adds QUANTITY_DIRECTION_ENDING. */
static void add_part(struct mill_result *result, const char *quantity, int direction, const char *ending,
                     const char *adjective, double value) {
  static const char *const keys[] = {"x", "y", "z", "tangential"};
  static const char *const names[] = {"along X", "along Y", "along Z", "tangential to all teeth"};
  char key[64], long_name[96];
  snprintf(key, sizeof key, "%s_%s_%s", quantity, keys[direction], ending);
  snprintf(long_name, sizeof long_name, "%s %s %s", adjective, quantity, names[direction]);
  mill_result_number(result, key, long_name, value);
}

void mill_load_summary_report_loads(const struct mill_load_summary *summary, const struct mill_cut *cut,
                                    struct mill_result *result) {
  const struct mill_statistic *loads = summary->loads, *tangential = &loads[MILL_LOAD_TANGENTIAL];
  for (int i = 0; i <= MILL_LOAD_TANGENTIAL; i++) {
    add_part(result, "force", i, "mean_n", "mean", loads[i].mean);
    add_part(result, "force", i, "min_n", "least", loads[i].low);
    add_part(result, "force", i, "max_n", "greatest", loads[i].high);
  }
  mill_result_number(result, "power_mean_w", "mean power", loads[MILL_LOAD_POWER].mean);
  mill_result_number(result, "torque_mean_nm", "mean torque", loads[MILL_LOAD_TORQUE].mean);
  mill_result_number(result, "torque_max_nm", "greatest torque", loads[MILL_LOAD_TORQUE].high);
  mill_result_number(result, "unevenness", "unevenness of the tangential force",
                     tangential->mean > 0 ? (tangential->high - tangential->low) / tangential->mean : NAN);
  for (int axis = 0; axis < MILL_AXES; axis++) {
    const struct mill_statistic *moved = &summary->displacement[axis];
    add_part(result, "displacement", axis, "mean_um", "mean", moved->mean / MILL_UM);
    add_part(result, "displacement", axis, "pp_um", "peak-to-peak", (moved->high - moved->low) / MILL_UM);
  }
  double forces[MILL_MAX_TEETH];
  for (int i = 0; i < cut->cutter.count; i++)
    forces[i] = summary->teeth[i][MILL_TOOTH_FORCE].high;
  mill_result_list(result, "tooth_force_max_n", "greatest force", forces, cut->cutter.count);
}
