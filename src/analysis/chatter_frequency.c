#include "analysis/chatter_frequency.h"

#include <math.h>
#include <stdlib.h>

#include "model/machine.h"
#include "numerics/fft.h"

struct record {
  const struct mill_delay_history *history;
  double from, step; /* s */
  size_t points, periods;
};

/* Adds one axis's squared amplitudes, under a Hann window, to power[count / 2 + 1]. */
static enum mill_status add_axis(const struct record *record, int axis, double *samples, double *power,
                                 struct mill_error *error) {
  const size_t count = record->points * record->periods;
  for (size_t point = 0; point < record->points; point++) {
    double forced = 0, displacement[MILL_AXES];
    for (size_t i = point; i < count; i += record->points) {
      mill_delay_history_at(record->history, record->from + (double)i * record->step, displacement);
      samples[i] = displacement[axis];
      forced += samples[i] / (double)record->periods;
    }
    for (size_t i = point; i < count; i += record->points)
      samples[i] -= forced;
  }
  mill_fft_hann(samples, count);
  double *amplitudes = samples + count;
  MILL_TRY(mill_fft_amplitudes(samples, count, amplitudes, error));
  for (size_t k = 0; k <= count / 2; k++)
    power[k] += mill_square(amplitudes[k]);
  return MILL_OK;
}

/* Under a Hann window, a sine d lines above line k gives d = 2 (c - a) / (a + 2 b + c) exactly. */
static double strongest_line(const double *power, size_t lines) {
  size_t best = 1;
  for (size_t k = 2; k + 1 < lines; k++)
    if (power[k] > power[best]) best = k;
  const double a = sqrt(power[best - 1]), b = sqrt(power[best]), c = sqrt(power[best + 1]);
  return (double)best + 2 * (c - a) / (a + 2 * b + c);
}

enum mill_status mill_chatter_frequency(const struct mill_time_domain *run, double *frequency,
                                        struct mill_error *error) {
  const struct mill_simulation *simulation = &run->simulation;
  const double turn_time = MILL_TURN / simulation->cut->drive.spindle_speed;
  const double period = turn_time * run->period.revolutions / run->period.periods;
  const double loaded = (double)(simulation->revolutions - simulation->def.start.perturbation_revolution);
  const double turns = mill_min(simulation->def.kept_revolutions, mill_max(0.5 * loaded, 2));
  struct record record = {mill_structure_gauge(&simulation->structure), .points = 8};
  record.periods = 2 * (size_t)(mill_min(turns, loaded) * turn_time / period / 2 + 1e-9);
  *frequency = NAN;
  if (record.periods == 0) return MILL_OK;
  while ((double)record.points < 3 * period * run->motion.fastest / MILL_TURN)
    record.points *= 2;
  record.step = period / (double)record.points;
  record.from = run->motion.to - period * (double)record.periods;

  const size_t count = record.points * record.periods, lines = count / 2 + 1;
  double *power = calloc(count + 2 * lines, sizeof *power);
  enum mill_status status = power ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  for (int axis = 0; axis < MILL_AXES && status == MILL_OK; axis++)
    if (run->motion.high[axis] > run->motion.low[axis] || run->motion.teeth || run->motion.history->count > 1)
      status = add_axis(&record, axis, power + lines, power, error);
  if (status == MILL_OK) *frequency = strongest_line(power, lines) / (period * (double)record.periods);
  free(power);
  return status;
}
