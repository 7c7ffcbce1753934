#include "stability/risk.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "numerics/median.h"

/* Limits are interpolated between the levels of a fixed geometric grid of values, so that all samples and
 * speeds share their linearisations. The top level is the end of the range. */
enum {
  LEVELS_PER_OCTAVE = 4,
  LEVELS = 12 * LEVELS_PER_OCTAVE + 1,
  FIRST_START = LEVELS - 1 - 6 * LEVELS_PER_OCTAVE
};
/* A search starts where this share of the samples so far were unstable already, and climbs two levels at a
 * time. */
static const double START_SHARE = 0.15;

struct risk_work {
  const struct mill_sampled_cuts *cuts;
  const struct mill_uncertainty *uncertainty;
  struct mill_risk_chart *chart;
};

struct grid {
  const struct mill_sampled_cuts *cuts;
  double rpm;
  bool made[LEVELS];
  struct mill_sampled_cut levels[LEVELS];
};

/* One end of the bracket on a sample's limit. `excess` is that of mill_sampled_cut_solve. */
struct bracket_end {
  int level;
  double excess;
};

static double level_value(const struct mill_chart_request *request, int level) {
  const double value = mill_chart_value(request, exp2((double)(level + 1 - LEVELS) / LEVELS_PER_OCTAVE));
  return request->varies_depth ? mill_max(value, request->from + MILL_LEAST_DEPTH_MM) : value;
}

static enum mill_status try_level(struct grid *grid, const double *sample, int level,
                                  struct bracket_end *stable, struct bracket_end *unstable,
                                  struct mill_error *error) {
  if (!grid->made[level]) {
    grid->made[level] = true;
    MILL_TRY(mill_sampled_cut_make(grid->cuts, grid->rpm, level_value(grid->cuts->request, level),
                                   &grid->levels[level], error));
  }
  double excess;
  MILL_TRY(mill_sampled_cut_solve(&grid->levels[level], sample, &excess, NULL, error));
  *(excess > 0 ? unstable : stable) = (struct bracket_end){level, excess};
  return MILL_OK;
}

/* `last_stable` is -1 if no level is. */
static enum mill_status find_limit(struct grid *grid, const double *sample, int start, double *limit,
                                   int *last_stable, struct mill_error *error) {
  const struct mill_chart_request *request = grid->cuts->request;
  struct bracket_end stable = {.level = -1}, unstable = {.level = LEVELS};
  for (int level = start; unstable.level - stable.level > 1;) {
    MILL_TRY(try_level(grid, sample, level, &stable, &unstable, error));
    level = stable.level < 0 ? unstable.level - 2 : stable.level + 2;
    level = (int)mill_clamp(level, stable.level + 1, unstable.level - 1);
  }
  *last_stable = stable.level;
  if (stable.level < 0 || unstable.level == LEVELS) {
    *limit = stable.level < 0 ? request->from : INFINITY;
    return MILL_OK;
  }
  const double below = level_value(request, stable.level), above = level_value(request, unstable.level);
  *limit = below + (above - below) * stable.excess / (stable.excess - unstable.excess);
  return MILL_OK;
}

static enum mill_status compute_speed(void *context, int speed, struct mill_error *error) {
  const struct risk_work *work = context;
  const struct mill_uncertainty *uncertainty = work->uncertainty;
  struct mill_sample_limit *limits = work->chart->limits + (size_t)speed * uncertainty->count;
  struct grid *grid = calloc(1, sizeof *grid);
  if (!grid) return MILL_OUT_OF_MEMORY(error);
  grid->cuts = work->cuts;
  grid->rpm = work->cuts->request->rpm[speed];
  enum mill_status status = MILL_OK;
  double start = FIRST_START;
  for (int k = 0; status == MILL_OK && k < uncertainty->count; k++) {
    int stable = 0;
    limits[k].sample = k;
    status = find_limit(grid, uncertainty->samples + (size_t)k * uncertainty->size, (int)start,
                        &limits[k].value, &stable, error);
    start = k == 0 ? stable - LEVELS_PER_OCTAVE : start + START_SHARE - (stable < (int)start);
    start = mill_clamp(start, 0, LEVELS - 1 - LEVELS_PER_OCTAVE);
  }
  qsort(limits, uncertainty->count, sizeof *limits, mill_ascending);
  for (int level = 0; level < LEVELS; level++)
    mill_sampled_cut_free(&grid->levels[level]);
  free(grid);
  return status;
}

enum mill_status mill_risk_chart_compute(const struct mill_sampled_cuts *cuts,
                                         const struct mill_uncertainty *uncertainty,
                                         const struct mill_chart_options *options,
                                         struct mill_risk_chart *chart, struct mill_error *error) {
  const int speeds = cuts->request->speed_count;
  *chart = (struct mill_risk_chart){cuts->request, uncertainty->count,
                                    calloc((size_t)speeds * uncertainty->count, sizeof *chart->limits)};
  if (!chart->limits) return MILL_OUT_OF_MEMORY(error);
  return mill_parallel_for(speeds, options->threads, options->progress, compute_speed,
                           &(struct risk_work){cuts, uncertainty, chart}, error);
}

double mill_risk_at(const struct mill_risk_chart *chart, int speed, double value) {
  const struct mill_sample_limit *limits = chart->limits + (size_t)speed * chart->count;
  int below = 0;
  while (below < chart->count && limits[below].value < value)
    below++;
  return (double)below / chart->count;
}

/* A further sample falls below the k-th lowest of n with a chance of k / (n + 1). */
double mill_risk_limit(const struct mill_risk_chart *chart, int speed, double risk) {
  const int rank = (int)mill_clamp(risk * (chart->count + 1) - 1, 0, chart->count - 1);
  return chart->limits[(size_t)speed * chart->count + rank].value;
}

enum mill_status mill_risk_of_case(const struct mill_sampled_cuts *cuts,
                                   const struct mill_uncertainty *uncertainty, double *risk,
                                   struct mill_error *error) {
  *risk = NAN;
  if (cuts->request->own_rpm < cuts->request->least_rpm) return MILL_OK;
  struct mill_sampled_cut cut;
  enum mill_status status = mill_sampled_cut_make(cuts, cuts->request->own_rpm, NAN, &cut, error);
  if (status == MILL_OK) status = mill_sampled_cut_risk(&cut, uncertainty, risk, error);
  mill_sampled_cut_free(&cut);
  return status;
}
