#include "identify/force_record.h"

#include <math.h>

#include "numerics/median.h"

/* A long window is judged in blocks of several revolutions. */
enum { MOST_BLOCKS = 2048, LEAST_AIR_BLOCKS = 4, LEAST_JUDGED_BLOCKS = 8 };

/* Widths of the bands within which the mean counts as level: shares of the force, or so many standard
 * deviations of the noise where that is more. */
static const double air_band = 0.01, steady_band = 0.03, noise_band = 7;
/* Shares of the greatest in the record, below which an end of it is calm, or may be out of the cut. */
static const double calm_ripple = 0.2, air_level = 0.5, air_ripple = 0.3;

struct block {
  double mean[MILL_AXES];
  double level, ripple; /* size of the mean, and root mean square about it */
};

struct block_means {
  int count;
  size_t revolutions_each;
  double most_level, most_ripple;
  struct block blocks[MOST_BLOCKS];
  double scratch[MOST_BLOCKS];
};

struct block_run {
  int first, count;
};

struct mill_window mill_window_between(double from, double to, double per_revolution) {
  return (struct mill_window){from, per_revolution, (size_t)mill_max((to - from) / per_revolution + 1e-6, 0)};
}

/* The mean of (sample - about)^power, with the samples at the ends counted in part. */
static double moment(const double *samples, size_t count, double from, double to, double about, int power) {
  double sum = 0;
  to = mill_min(to, (double)count);
  for (size_t i = (size_t)from; (double)i < to; i++) {
    const double weight = mill_min((double)i + 1, to) - mill_max((double)i, from);
    sum += weight * (power == 1 ? samples[i] - about : mill_square(samples[i] - about));
  }
  return sum / (to - from);
}

void mill_force_record_mean(const struct mill_force_record *recording, double from, double to,
                            double mean[MILL_AXES]) {
  for (int axis = 0; axis < MILL_AXES; axis++)
    mean[axis] =
        axis < recording->axes ? moment(recording->force[axis], recording->count, from, to, 0, 1) : 0;
}

/* NULL when out of memory. */
static struct block_means *average_blocks(const struct mill_force_record *recording,
                                          const struct mill_window *window) {
  struct block_means *means = calloc(1, sizeof *means);
  if (!means) return NULL;
  means->revolutions_each = window->revolutions / MOST_BLOCKS + 1;
  means->count = (int)(window->revolutions / means->revolutions_each);
  const double length = window->per_revolution * (double)means->revolutions_each;
  for (int i = 0; i < means->count; i++) {
    struct block *block = &means->blocks[i];
    const double from = window->from + length * i;
    double square = 0, variance = 0;
    mill_force_record_mean(recording, from, from + length, block->mean);
    for (int axis = 0; axis < recording->axes; axis++) {
      square += mill_square(block->mean[axis]);
      variance += moment(recording->force[axis], recording->count, from, from + length, block->mean[axis], 2);
    }
    block->level = sqrt(square);
    block->ripple = sqrt(variance);
    means->most_level = mill_max(means->most_level, block->level);
    means->most_ripple = mill_max(means->most_ripple, block->ripple);
  }
  return means;
}

/* Standard deviation of a block's mean on the noisiest axis. Second differences leave the trend out; for
 * normal noise their median size is 0.6745 sqrt(6) standard deviations. They span several blocks, because
 * neighbouring revolutions are alike. */
static double noise_of(struct block_means *means) {
  const int lag = (int)mill_clamp(means->count / 24.0, 1, 8), count = means->count - 2 * lag;
  double noise = 0;
  for (int axis = 0; axis < MILL_AXES && count > 0; axis++) {
    for (int i = 0; i < count; i++) {
      const struct block *middle = &means->blocks[i + lag];
      means->scratch[i] = fabs(middle[-lag].mean[axis] - 2 * middle->mean[axis] + middle[lag].mean[axis]);
    }
    noise = mill_max(noise, mill_median(means->scratch, count) / (MILL_MEDIAN_DEVIATE * sqrt(6)));
  }
  return noise;
}

/* How many blocks, from `first` on in a direction of 1 or -1, keep their means within one band. */
static int level_run(const struct block_means *means, int first, int direction, double band) {
  struct block low = means->blocks[first], high = low;
  int count = 0;
  for (int i = first; i >= 0 && i < means->count; i += direction, count++)
    for (int axis = 0; axis < MILL_AXES; axis++) {
      low.mean[axis] = mill_min(low.mean[axis], means->blocks[i].mean[axis]);
      high.mean[axis] = mill_max(high.mean[axis], means->blocks[i].mean[axis]);
      if (high.mean[axis] - low.mean[axis] > band) return count;
    }
  return count;
}

/* How far a mean lies from the point a share of the way from the first block's to the last one's. */
static double departure(const struct block_means *means, const struct block *block, double share) {
  const struct block *first = means->blocks, *last = first + means->count - 1;
  double square = 0;
  for (int axis = 0; axis < MILL_AXES; axis++)
    square += mill_square(block->mean[axis] - (1 - share) * first->mean[axis] - share * last->mean[axis]);
  return sqrt(square);
}

/* Whether the force leaves a calm level and returns to it, which shows that the cutter was out of the cut,
 * however far off the zero is. */
static bool leaves_and_returns(const struct block_means *means, double band) {
  const struct block *first = means->blocks, *last = first + means->count - 1;
  double farthest = 0;
  for (int i = 0; i < means->count; i++)
    farthest = mill_max(farthest, departure(means, &first[i], i / (means->count - 1.0)));
  return mill_max(first->ripple, last->ripple) < calm_ripple * means->most_ripple &&
         farthest > mill_max(departure(means, last, 0), 3 * band);
}

/* The outer half of the level run at one end, if that is in the air; else no blocks. */
static struct block_run air_at(const struct block_means *means, int end, int direction, double band) {
  const struct block *outermost = &means->blocks[end];
  const int count = level_run(means, end, direction, band);
  const bool small = outermost->level < air_level * means->most_level &&
                     outermost->ripple < air_ripple * hypot(means->most_ripple, means->most_level);
  if (count < LEAST_AIR_BLOCKS || !(small || leaves_and_returns(means, band))) return (struct block_run){0};
  return (struct block_run){direction > 0 ? end : end + 1 - count / 2, count / 2};
}

enum mill_status mill_force_record_remove_drift(struct mill_force_record *recording, double per_revolution,
                                                int *ends, struct mill_error *error) {
  const struct mill_window all = mill_window_between(0, (double)recording->count, per_revolution);
  *ends = 0;
  if (all.revolutions < LEAST_JUDGED_BLOCKS) return MILL_OK;
  struct block_means *means = average_blocks(recording, &all);
  if (!means) return MILL_OUT_OF_MEMORY(error);
  const double band = mill_max(air_band * means->most_level, noise_band * noise_of(means));
  const double length = per_revolution * (double)means->revolutions_each;
  const struct block_run air[2] = {air_at(means, 0, 1, band), air_at(means, means->count - 1, -1, band)};
  /* In a recording of nothing but noise, one level run reaches from end to end. */
  const bool has_cut = air[0].count + air[1].count < means->count - 1;
  free(means);

  double zero[2][MILL_AXES] = {{0}}, place[2] = {0};
  for (int i = 0; i < 2 && has_cut; i++) {
    if (air[i].count == 0) continue;
    mill_force_record_mean(recording, length * air[i].first, length * (air[i].first + air[i].count),
                           zero[*ends]);
    place[(*ends)++] = length * (air[i].first + 0.5 * air[i].count);
  }
  for (int axis = 0; axis < recording->axes; axis++) {
    const double drift = *ends == 2 ? (zero[1][axis] - zero[0][axis]) / (place[1] - place[0]) : 0;
    for (size_t i = 0; i < recording->count; i++)
      recording->force[axis][i] -= zero[0][axis] + drift * ((double)i + 0.5 - place[0]);
  }
  return MILL_OK;
}

static void narrow(struct mill_window *window, const struct block_means *means, struct block_run kept) {
  if (kept.count == means->count) return;
  window->from += window->per_revolution * (double)means->revolutions_each * kept.first;
  window->revolutions = means->revolutions_each * (size_t)kept.count;
}

enum mill_status mill_window_keep_cutting(const struct mill_force_record *recording,
                                          struct mill_window *window, struct mill_error *error) {
  struct block_means *means = average_blocks(recording, window);
  if (!means) return MILL_OUT_OF_MEMORY(error);
  /* The highest force that lasts for three blocks, so that a blow on the table does not set it. */
  const int lasting = means->count < 3 ? 1 : 3;
  double highest = 0;
  for (int i = 0; i + lasting <= means->count; i++) {
    double least = HUGE_VAL;
    for (int k = 0; k < lasting; k++)
      least = mill_min(least, means->blocks[i + k].level);
    highest = mill_max(highest, least);
  }
  struct block_run longest = {0};
  for (int i = 0, run = 0; i < means->count; i++) {
    run = means->blocks[i].level >= 0.5 * highest ? run + 1 : 0;
    if (run > longest.count) longest = (struct block_run){i + 1 - run, run};
  }
  narrow(window, means, longest);
  free(means);
  return MILL_OK;
}

enum mill_status mill_window_keep_steady(const struct mill_force_record *recording,
                                         struct mill_window *window, struct mill_error *error) {
  if (window->revolutions < LEAST_JUDGED_BLOCKS) return MILL_OK;
  struct block_means *means = average_blocks(recording, window);
  if (!means) return MILL_OUT_OF_MEMORY(error);
  const double band = mill_max(steady_band * means->most_level, noise_band * noise_of(means));
  struct block_run longest = {0};
  for (int i = 0; i + longest.count < means->count; i++) {
    const int count = level_run(means, i, 1, band);
    if (count > longest.count) longest = (struct block_run){i, count};
  }
  /* An end that is not the recording's own still holds the last of the way in, or the first of the way out.
   */
  narrow(window, means, longest);
  const size_t margin = window->revolutions / 6;
  const double block = window->per_revolution * (double)means->revolutions_each;
  if (mill_window_end(window) + 2 * block < (double)recording->count) window->revolutions -= margin;
  if (window->from > 0) {
    window->from += window->per_revolution * (double)margin;
    window->revolutions -= margin;
  }
  free(means);
  return MILL_OK;
}
