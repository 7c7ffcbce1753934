#include "identify/usable_band.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "numerics/median.h"

enum { LEAST_BLOCK = 8, MOST_BLOCK = 64 };

/* Shares of the peak. A model of modes is no better than the first, however quiet the measurement. */
static const double MODEL_ERROR = 0.025, EVIDENT_NOISE = 0.05, MEANINGLESS_NOISE = 0.7;
static const double DRIFT_FALL = 0.85; /* drift falls to less than this share from one block to the next */
static const double NOTED_SKIP = 0.1;  /* leaving out more than this share of the band is warned of */
/* Multiples of the noise. */
static const double CLEAR = 6, SPIKE = 10, REAL_CHANGE = 5;

static double complex second_difference(const struct mill_frf *frf, int line) {
  const double complex *value = frf->value + (int)mill_clamp(line, 1, frf->count - 2);
  return value[0] - (value[-1] + value[1]) / 2;
}

/* White noise of rms s gives differences of rms s sqrt(3/2), whose median is sqrt(ln 2) of that. Each block
 * takes on the noise of the one before if that is greater, since the noise of the low end may stop within it.
 */
static void find_noise(const struct mill_frf *frf, double *noise) {
  double before = 0;
  for (int first = 0; first < frf->count;) {
    double differences[MOST_BLOCK + LEAST_BLOCK];
    int size = (int)mill_clamp(first / 4.0, LEAST_BLOCK, MOST_BLOCK);
    if (first + size + LEAST_BLOCK > frf->count) size = frf->count - first;
    for (int i = 0; i < size; i++)
      differences[i] = cabs(second_difference(frf, first + i));
    const double own = mill_median(differences, size) / sqrt(1.5 * log(2));
    for (int i = 0; i < size; i++)
      noise[first++] = mill_max(own, before);
    before = own;
  }
}

/* Hum moves one line and leaves its neighbours on the curve. Even the sharpest mode moves them too. */
static bool is_spike(const struct mill_frf *frf, const double *noise, int line) {
  if (line < 2 || line + 2 >= frf->count) return false;
  const double complex *value = frf->value + line;
  const double height = cabs(second_difference(frf, line));
  if (height <= SPIKE * noise[line]) return false;
  const double complex odd = (value[1] - value[-1]) - (value[2] - value[-2]) / 2;
  const double complex even = (value[1] + value[-1]) - (value[2] + value[-2]);
  return cabs(odd) + cabs(even) < 0.05 * height + 4 * mill_min(noise[line], 0.02 * height);
}

/* The median magnitude over half an octave from `first`; `end` receives where that stops. */
static double level_from(const struct mill_frf *frf, int first, int *end) {
  double magnitudes[MOST_BLOCK];
  *end = first + 1;
  while (*end < frf->count && (*end < first + 4 || frf->frequency[*end] < sqrt(2) * frf->frequency[first]))
    ++*end;
  const int count = (int)mill_min(*end - first, MOST_BLOCK);
  for (int i = 0; i < count; i++)
    magnitudes[i] = cabs(frf->value[first + (long)i * (*end - first) / count]);
  return mill_median(magnitudes, count);
}

/* Below its first mode a receptance is flat or rises. Drift, divided by omega once or twice, falls. */
static int end_of_drift(const struct mill_frf *frf) {
  int first = 0;
  int next = 0;
  double level = level_from(frf, first, &next);
  while (next < frf->count) {
    int after = 0;
    const double next_level = level_from(frf, next, &after);
    bool rises = next_level > DRIFT_FALL * level;
    /* A sharp mode may hide within either block. */
    for (int i = first + (next - first) / 2; i + 1 < after && !rises; i++)
      rises = mill_min(cabs(frf->value[i]), cabs(frf->value[i + 1])) > 3 * level;
    if (rises) return first;
    first = next;
    next = after;
    level = next_level;
  }
  return 0;
}

/* The line of the highest peak that stands clear of the noise, or -1. */
static int find_peak(const struct mill_frf *frf, const struct mill_band *band) {
  int found = -1;
  double highest = 0;
  for (int i = band->first; i < band->end; i++) {
    const double magnitude = cabs(frf->value[i]);
    if (magnitude <= highest || magnitude <= CLEAR * band->noise[i]) continue;
    highest = magnitude;
    found = i;
  }
  return found;
}

static double line_weight(const struct mill_band *band, int line) {
  return 1 / hypot(band->noise[line] / band->peak, MODEL_ERROR);
}

/* A structure takes up energy, so its imaginary part is negative; and its phase lags more as the frequency
 * rises, so the curve turns clockwise. */
static void correct_sign(struct mill_frf *frf, struct mill_band *band, struct mill_result *notes) {
  double turning = 0;
  double imaginary = 0;
  for (int i = band->first; i + 1 < band->end; i++) {
    const double weight = line_weight(band, i) * line_weight(band, i + 1);
    const double turn = weight * cimag(conj(frf->value[i] / band->peak) * (frf->value[i + 1] / band->peak));
    turning += turn;
    imaginary += fabs(turn) * cimag(frf->value[i] + frf->value[i + 1]);
  }
  const bool conjugate = band->conjugated = turning > 0;
  const bool negate = band->negated = (imaginary > 0) != conjugate;
  for (int i = 0; i < frf->count; i++)
    frf->value[i] = (negate ? -1 : 1) * (conjugate ? conj(frf->value[i]) : frf->value[i]);
  if (conjugate) mill_result_warn(notes, "The file counts a lagging phase as positive; it was turned over.");
  if (negate)
    mill_result_warn(notes, "The response has the wrong sign, as when the sensor faces the hammer; it was "
                            "turned over. If that is not so, check the unit.");
}

static void drop_spikes(const struct mill_frf *frf, struct mill_band *band, struct mill_result *notes) {
  int count = 0;
  double lowest = 0;
  for (int i = band->first; i < band->end; i++) {
    if (!is_spike(frf, band->noise, i)) continue;
    band->noise[i] = INFINITY;
    if (count++ == 0) lowest = frf->frequency[i];
  }
  if (count)
    mill_result_warn(notes, "%d lone spike%s left out, the first at %.5g Hz; look for hum.", count,
                     count == 1 ? " was" : "s were", lowest);
}

/* Noise falls with frequency as drift does, but the fit can weigh it, and a mode may lie within it. */
static void choose_first_line(const struct mill_frf *frf, struct mill_band *band, int top,
                              struct mill_result *notes) {
  while (band->first > 0 && band->noise[band->first - 1] > EVIDENT_NOISE * band->peak)
    band->first--;
  /* Over the first lines it falls too steeply to be measured. */
  if (band->first < LEAST_BLOCK && top > 2 * MILL_BAND_LEAST_LINES &&
      band->noise[0] > EVIDENT_NOISE * band->peak)
    band->first = LEAST_BLOCK;
  for (int i = band->first; i + MILL_BAND_LEAST_LINES < top; i++)
    if (isfinite(band->noise[i]) && band->noise[i] > MEANINGLESS_NOISE * band->peak) band->first = i + 1;
  while (frf->frequency[band->first] < frf->usable_from)
    band->first++;
  const double skipped = frf->frequency[band->first] - frf->frequency[0];
  if (skipped > NOTED_SKIP * frf->frequency[band->end - 1])
    mill_result_warn(notes,
                     "Below %.4g Hz the measurement looks like noise or drift; any mode there is left out.",
                     frf->frequency[band->first]);
}

enum mill_status mill_band_between(const struct mill_frf *frf, double from, double to, struct mill_band *band,
                                   struct mill_error *error) {
  *band = (struct mill_band){.end = frf->count};
  if (frf->count < MILL_BAND_LEAST_LINES)
    return MILL_FAIL(
        error, MILL_BAD_INPUT,
        "holds a frequency response (%s, %s) of only %d lines above 0 Hz; a fit needs at least %d", frf->kind,
        frf->unit, frf->count, MILL_BAND_LEAST_LINES);
  band->noise = calloc((size_t)frf->count, sizeof *band->noise);
  if (!band->noise) return MILL_OUT_OF_MEMORY(error);
  find_noise(frf, band->noise);
  /* The random error of an average over n hits is sqrt((1 - coherence) / (n coherence)) of its magnitude. */
  for (int i = 0; frf->coherence && i < frf->count; i++)
    band->noise[i] =
        mill_max(band->noise[i], cabs(frf->value[i]) * sqrt((1 - frf->coherence[i]) /
                                                            (frf->hits * mill_max(frf->coherence[i], 0.01))));
  if (from == 0) {
    band->first = end_of_drift(frf);
    from = frf->usable_from;
  }
  if (to == 0) to = frf->usable_to;
  while (band->first < frf->count && frf->frequency[band->first] < from)
    band->first++;
  while (to > 0 && band->end > 0 && frf->frequency[band->end - 1] > to)
    band->end--;
  if (band->end - band->first < MILL_BAND_LEAST_LINES)
    return MILL_FAIL(error, MILL_BAD_INPUT,
                     "the band to fit holds fewer than %d usable lines; the file runs from %g to %g Hz",
                     MILL_BAND_LEAST_LINES, frf->frequency[0], frf->frequency[frf->count - 1]);
  return MILL_OK;
}

enum mill_status mill_band_find(struct mill_frf *frf, double from, double to, struct mill_band *band,
                                struct mill_result *notes, struct mill_error *error) {
  MILL_TRY(mill_band_between(frf, from, to, band, error));
  drop_spikes(frf, band, notes);
  const int top = find_peak(frf, band);
  if (top < 0 || cabs(frf->value[top]) < 1e-100)
    return MILL_FAIL(error, MILL_BAD_INPUT, "nothing stands clear of the noise from %g to %g Hz",
                     frf->frequency[band->first], frf->frequency[band->end - 1]);
  band->peak = cabs(frf->value[top]);
  if (from == 0) choose_first_line(frf, band, top, notes);
  correct_sign(frf, band, notes);
  return MILL_OK;
}

int mill_band_condense(const struct mill_frf *frf, const struct mill_band *band, double coarseness, int most,
                       struct mill_band_point *points) {
  const int lines = band->end - band->first;
  const int longest = 1 + lines / (4 * MILL_BAND_LEAST_LINES);
  int count = 0;
  for (int i = band->first; i < band->end;) {
    /* The points so far may run ahead of their even share by half of all. */
    const double least_end = band->first + (double)lines * (2 * (count + 1) - most) / most;
    const int first = i;
    const double change = coarseness * cabs(frf->value[first]) + REAL_CHANGE * band->noise[first];
    const double last_frequency = frf->frequency[first] * (1 + coarseness / 10);
    struct mill_band_point sum = {0};
    do {
      const double share = mill_square(line_weight(band, i));
      sum.frequency += share * frf->frequency[i];
      sum.value += share * frf->value[i] / band->peak;
      sum.weight += share;
      i++;
    } while (i < band->end && (i < least_end || (i - first < longest && frf->frequency[i] < last_frequency &&
                                                 cabs(frf->value[i] - frf->value[first]) < change)));
    if (sum.weight > 1e-12)
      points[count++] =
          (struct mill_band_point){sum.frequency / sum.weight, sum.value / sum.weight, sqrt(sum.weight)};
  }
  return count;
}
