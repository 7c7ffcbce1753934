#include "jobs/planetary_cut.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/basis.h"
#include "analysis/load_summary.h"
#include "jobs/reports/report.h"
#include "numerics/fft.h"
#include "setup/special.h"

/* Cutting more than this share of the volume without clearance is warned of. */
static const double MOST_RUBBING = 0.01;

extern const struct mill_report mill_report_spindle_load;

static struct mill_statistic statistic_of(const struct mill_head_march *march, int column, double factor) {
  struct mill_statistic statistic = {.low = HUGE_VAL, .high = -HUGE_VAL};
  for (int back = 0; back < march->described; back++)
    for (int i = 0; i < march->steps; i++) {
      const double value = factor * mill_head_column(march, back, column)[i];
      statistic.mean += value / march->steps / march->described;
      statistic.low = mill_min(statistic.low, value);
      statistic.high = mill_max(statistic.high, value);
    }
  return statistic;
}

static void add_loads(const struct mill_head *head, const struct mill_head_march *march,
                      const struct mill_cut *whole, struct mill_result *result) {
  struct mill_statistic teeth[MILL_MAX_TEETH][MILL_TOOTH_VALUES];
  struct mill_load_summary summary = {.duration = march->period, .teeth = teeth};
  for (int axis = 0; axis < MILL_AXES; axis++) {
    summary.loads[axis] = statistic_of(march, MILL_TRACE_FORCE + axis, 1);
    summary.displacement[axis] = statistic_of(march, MILL_TRACE_DISPLACEMENT + axis, MILL_UM);
  }
  summary.loads[MILL_LOAD_TANGENTIAL] = statistic_of(march, MILL_TRACE_TANGENTIAL, 1);
  summary.loads[MILL_LOAD_TORQUE] = statistic_of(march, MILL_TRACE_TORQUE, 1);
  summary.loads[MILL_LOAD_POWER] = statistic_of(march, MILL_TRACE_TORQUE, head->drive.spindle_speed);
  double volume = 0, rubbing = 0;
  for (int i = 0; i < head->cutter.count; i++) {
    teeth[i][MILL_TOOTH_REMOVAL].mean = march->teeth[i].volume / march->period;
    teeth[i][MILL_TOOTH_AREA].high = march->teeth[i].greatest_area;
    teeth[i][MILL_TOOTH_FORCE].high = march->teeth[i].greatest_force;
    volume += march->teeth[i].volume;
    rubbing += march->teeth[i].rubbing;
  }
  mill_load_summary_report_chips(&summary, whole, result);
  mill_load_summary_report_loads(&summary, whole, result);
  const struct mill_statistic carrier = statistic_of(march, MILL_HEAD_CARRIER_TORQUE, 1);
  double mean = 0;
  for (int k = 0; k < head->satellites; k++)
    mean += march->satellite_torque[k] / head->satellites;
  mill_result_number(result, "carrier_torque_mean_nm", "mean torque of the cut about the spindle",
                     carrier.mean);
  mill_result_number(result, "carrier_torque_max_nm", "greatest torque of the cut about the spindle",
                     carrier.high);
  mill_result_number(result, "satellite_torque_mean_nm", "mean torque on a satellite", mean);
  mill_result_number(result, "satellite_torque_max_nm", "greatest torque on a satellite",
                     march->greatest_satellite_torque);
  mill_result_number(result, "sun_torque_mean_nm", "mean torque that holds the sun gear",
                     summary.loads[MILL_LOAD_TORQUE].mean - carrier.mean);
  if (rubbing > MOST_RUBBING * volume)
    mill_result_warn(result,
                     "%.0f %% of the volume is cut without working clearance, because the teeth slip "
                     "sideways on their paths. "
                     "The forces leave that rubbing out. Raise the clearance or the gear ratio.",
                     100 * rubbing / volume);
}

/* The described periods of one column, in order. */
static void gather(const struct mill_head_march *march, int column, double *samples) {
  for (int back = march->described - 1; back >= 0; back--, samples += march->steps)
    memcpy(samples, mill_head_column(march, back, column), (size_t)march->steps * sizeof *samples);
}

/* The strongest line of the displacement that does not repeat with the head. `samples` is [3 described
 * steps]. */
static enum mill_status find_chatter_frequency(const struct mill_head_march *march, double *samples,
                                               double *frequency, struct mill_error *error) {
  const size_t steps = (size_t)march->steps, periods = (size_t)march->described, count = steps * periods;
  double *amplitudes = samples + count, *power = amplitudes + count;
  size_t best = 1;
  memset(power, 0, count * sizeof *power);
  for (int axis = 0; axis < MILL_AXES; axis++) {
    gather(march, MILL_TRACE_DISPLACEMENT + axis, samples);
    MILL_TRY(mill_fft_amplitudes(samples, count, amplitudes, error));
    for (size_t k = 1; k <= count / 2; k++) {
      power[k] += k % periods == 0 ? 0 : mill_square(amplitudes[k]);
      if (power[k] > power[best]) best = k;
    }
  }
  *frequency = (double)best / (march->period * (double)periods);
  return MILL_OK;
}

static enum mill_status add_vibration(const struct mill_head *head, const struct mill_head_march *march,
                                      bool arrays, struct mill_result *result, struct mill_error *error) {
  static const char *const stabilities[] = {"stable", "chatter", "period_doubling", NULL};
  static const char *const answers[] = {"no", "yes", NULL};
  const struct mill_verdict *verdict = &march->verdict;
  const size_t count = (size_t)march->steps * (size_t)march->described;
  const double revolutions = (double)march->periods * march->period * head->drive.spindle_speed / MILL_TURN;
  double *samples = malloc(count * MILL_TRACE_COLUMNS * sizeof *samples), frequency = NAN;
  if (!samples) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status =
      verdict->stability == MILL_STABLE ? MILL_OK : find_chatter_frequency(march, samples, &frequency, error);
  mill_result_category(result, "stability", "stability", stabilities, (int)verdict->stability);
  mill_result_number(result, "chatter_frequency_hz", "chatter frequency", frequency);
  mill_result_category(result, "settled", "whether the run has settled", answers, verdict->settled);
  mill_result_number(result, "revolutions", "revolutions of the carrier simulated", ceil(revolutions - 1e-6));
  if (!verdict->settled)
    mill_result_warn(result,
                     "The vibration has not settled in %.0f revolutions of the carrier, and its verdict may "
                     "change. Allow more.",
                     ceil(revolutions - 1e-6));
  for (int column = 0; column < MILL_TRACE_COLUMNS; column++)
    gather(march, column, samples + (size_t)column * count);
  if (status == MILL_OK && arrays)
    status = mill_spectra_report(samples, count, march->period / march->steps,
                                 verdict->stability != MILL_CHATTER, result, error);
  free(samples);
  return status;
}

/* The handbooks' formula knows only plain cutters. It is given one of the satellite's size, whose teeth have
 * the same mean speed, volume and depth of chip, and as long a way in the cut in each of their turns. */
static void add_lives(const struct mill_head *head, const struct mill_head_march *march,
                      const struct mill_tool_life *life, struct mill_result *result) {
  const double turns = head->satellites * march->period * head->ratio * head->drive.spindle_speed / MILL_TURN;
  double minutes[MILL_MAX_TEETH];
  for (int i = 0; i < head->cutter.count; i++) {
    const struct mill_head_tooth *tooth = &march->teeth[i];
    const double volume = tooth->volume, diameter = 2 * head->cutter.teeth[i].edge.tooth_radius;
    const double depth = sqrt(12 * (tooth->height_squared / volume - mill_square(tooth->height / volume)));
    const double width = mill_min(volume / turns / (tooth->area / volume), diameter);
    const struct mill_regime regime = {.speed = tooth->speed / volume,
                                       .feed = volume / turns / (depth * width),
                                       .depth = depth,
                                       .width = width,
                                       .diameter = diameter,
                                       .teeth = head->cutter.count,
                                       .kv = 1};
    const double seconds = mill_taylor_life(&life->taylor, &regime);
    minutes[i] = volume > 0 && isfinite(seconds) ? seconds / MILL_MINUTE : NAN;
  }
  mill_tooth_lives_report(life, minutes, head->cutter.count, head->drive.feed_speed, result);
}

enum mill_status mill_head_cut_report(const struct mill_case *settings,
                                      const struct mill_job_options *options, const struct mill_head *head,
                                      const struct mill_head_cut *cut, bool simulate,
                                      struct mill_result *result, struct mill_error *error) {
  const struct mill_cut whole = {.cutter = head->cutter,
                                 .drive = head->drive,
                                 .material = cut->material,
                                 .regeneration = cut->regeneration};
  const struct mill_subject subject = {.settings = settings, .cut = &whole, .whole_stock = &head->stock};
  struct mill_tool_life life = {0};
  mill_basis_report(&whole, &cut->machine, result);
  /* Teeth cut mostly on the outside of the head, where they are fastest. */
  struct mill_cut outside = whole;
  outside.drive.spindle_speed *= head->ratio + head->carrier_radius / head->cutter.radius;
  mill_basis_warn_of_speed(&outside, result);
  if (cut->material.insert_strength > 0)
    mill_result_warn(result, "The stresses in the inserts are not worked out for a planetary head.");
  MILL_TRY(mill_report_spindle_load.before(&subject, result, error));
  if (mill_case_subjects(settings).life) MILL_TRY(mill_tool_life_read(settings, &life, error));
  struct mill_head_march march = {0};
  enum mill_status status =
      simulate ? mill_head_march(head, cut, options->trace, &options->progress, &march, error) : MILL_OK;
  if (status == MILL_OK && simulate) {
    add_loads(head, &march, &whole, result);
    mill_law_range_warn(&march.law_use, &whole, result);
    if (life.has_taylor) add_lives(head, &march, &life, result);
    status = add_vibration(head, &march, !options->summary_only, result, error);
  }
  if (status == MILL_OK && simulate) status = mill_report_spindle_load.after(&subject, result, error);
  free(march.rows);
  mill_tool_life_free(&life);
  return status;
}
