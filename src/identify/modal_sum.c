#include "identify/modal_sum.h"

#include <math.h>

#include "base/numbers.h"
#include "numerics/least_squares.h"

/* An unknown starts just inside its bounds, where the sine still has a slope. */
static const double INSIDE = 0.9999;

/* The unknowns are the background's three, then three for each peak, and its phase if it has one. */
enum { BACKGROUND = 3, PER_PEAK = 3 };
enum { MAX_EVALUATIONS = 40, NEIGHBOURS = 12 };

/* An unknown u stands for exp(middle + half sin u), which keeps it within a range. */
struct log_range {
  double middle, half;
};

struct modal_problem {
  const struct mill_band_points *points;
  struct log_range ranges[PER_PEAK];
  struct mill_modal_sum model;
};

static struct log_range range_of(double least, double most) {
  return (struct log_range){log(least * most) / 2, log(most / least) / 2};
}

static double bounded(const struct log_range *range, double unknown) {
  return exp(range->middle + range->half * sin(unknown));
}

static double unbounded(const struct log_range *range, double value) {
  return asin(mill_clamp((log(value) - range->middle) / range->half, -INSIDE, INSIDE));
}

static void unpack(struct modal_problem *problem, const double *x) {
  struct mill_modal_sum *model = &problem->model;
  model->above = x[0];
  model->below = x[1] + I * x[2];
  x += BACKGROUND;
  for (int p = 0; p < model->count; p++, x += PER_PEAK + model->phased)
    model->peaks[p] = (struct mill_resonance){
        bounded(&problem->ranges[0], x[0]), bounded(&problem->ranges[1], x[1]),
        bounded(&problem->ranges[2], x[2]), model->phased ? MILL_FIT_MAX_PHASE * sin(x[PER_PEAK]) : 0};
}

static double complex peak_at(const struct mill_resonance *peak, bool constant_phase, double frequency) {
  const double r = frequency / peak->frequency;
  const double complex value = 2 * peak->zeta * peak->height * mill_magnification(r, peak->zeta);
  return peak->phase == 0 ? value
                          : value * (cos(peak->phase) + I * ((constant_phase ? 1 : r) * sin(peak->phase)));
}

double complex mill_modal_sum_at(const struct mill_band_points *points, const struct mill_modal_sum *model,
                                 double frequency) {
  double complex sum = model->above + model->below * mill_square(points->from / frequency);
  for (int p = 0; p < model->count; p++)
    sum += peak_at(&model->peaks[p], model->constant_phase, frequency);
  return sum;
}

static double complex weighted_residual(const struct mill_band_points *points,
                                        const struct mill_modal_sum *model, int index) {
  const struct mill_band_point *point = &points->items[index];
  return point->weight * (point->value - mill_modal_sum_at(points, model, point->frequency));
}

double mill_modal_sum_scatter(const struct mill_band_points *points, const struct mill_modal_sum *model,
                              double frequency) {
  int first = 0;
  while (first + NEIGHBOURS < points->count && points->items[first + NEIGHBOURS / 2].frequency < frequency)
    first++;
  double sum = 0;
  for (int i = first; i < first + NEIGHBOURS && i < points->count; i++)
    sum += mill_square(cabs(weighted_residual(points, model, i)));
  return sum / (2 * NEIGHBOURS - PER_PEAK);
}

static void store(double *column, int index, double complex value) {
  column[2 * (size_t)index] = creal(value);
  column[2 * (size_t)index + 1] = cimag(value);
}

static enum mill_status evaluate(void *context, const double *x, double *residual, struct mill_error *error) {
  (void)error;
  struct modal_problem *problem = context;
  unpack(problem, x);
  for (int i = 0; i < problem->points->count; i++)
    store(residual, i, -weighted_residual(problem->points, &problem->model, i));
  return MILL_OK;
}

/* With P = height 2 zeta S N, S = 1 / (1 - r^2 + 2 i zeta r) and N = cos phase + i r sin phase, by the
 * logarithm of each unknown: frequency, P S (2 i zeta r - 2 r^2) - P i r sin phase / N; zeta, P (1 - 2 i zeta
 * r S); height, P. */
static void differentiate(void *context, const double *x, double *jacobian) {
  struct modal_problem *problem = context;
  const struct mill_band_points *points = problem->points;
  const size_t rows = 2 * (size_t)points->count;
  unpack(problem, x);
  for (int i = 0; i < points->count; i++) {
    const struct mill_band_point *point = &points->items[i];
    const double falling = point->weight * mill_square(points->from / point->frequency);
    store(jacobian, i, point->weight);
    store(jacobian + rows, i, falling);
    store(jacobian + 2 * rows, i, I * falling);
  }
  for (int p = 0; p < problem->model.count; p++) {
    const struct mill_resonance *peak = &problem->model.peaks[p];
    const size_t first = BACKGROUND + (PER_PEAK + (size_t)problem->model.phased) * (size_t)p;
    const double sine = sin(peak->phase), cosine = cos(peak->phase);
    double *columns = jacobian + first * rows;
    const double phase_slope = problem->model.phased ? MILL_FIT_MAX_PHASE * cos(x[first + PER_PEAK]) : 0;
    double slopes[PER_PEAK];
    for (int k = 0; k < PER_PEAK; k++)
      slopes[k] = problem->ranges[k].half * cos(x[first + k]);
    for (int i = 0; i < points->count; i++) {
      const double r = points->items[i].frequency / peak->frequency;
      const double complex shape = mill_magnification(r, peak->zeta);
      const double complex plain = points->items[i].weight * 2 * peak->zeta * peak->height * shape;
      const double rising = problem->model.constant_phase ? 0 : r,
                   turn = problem->model.constant_phase ? 1 : r;
      const double complex value = plain * (cosine + I * (turn * sine));
      const double complex damping = I * (2 * peak->zeta * r);
      store(columns, i, slopes[0] * (value * shape * (damping - 2 * r * r) - plain * (I * (rising * sine))));
      store(columns + rows, i, slopes[1] * value * (1 - damping * shape));
      store(columns + 2 * rows, i, slopes[2] * value);
      if (problem->model.phased)
        store(columns + 3 * rows, i, phase_slope * plain * (I * (turn * cosine) - sine));
    }
  }
}

enum mill_status mill_modal_sum_refine(const struct mill_band_points *points, double tolerance,
                                       struct mill_modal_sum *model, struct mill_error *error) {
  struct modal_problem problem = {points,
                                  {range_of(points->from / 2, 2 * points->to),
                                   range_of(MILL_FIT_LEAST_DAMPING, MILL_FIT_MOST_DAMPING),
                                   range_of(1e-6, 1e3)},
                                  *model};
  double x[BACKGROUND + (PER_PEAK + 1) * MILL_MODAL_SUM_MAX_PEAKS] = {model->above, creal(model->below),
                                                                      cimag(model->below)};
  int unknowns = BACKGROUND;
  for (int p = 0; p < model->count; p++) {
    x[unknowns++] = unbounded(&problem.ranges[0], model->peaks[p].frequency);
    x[unknowns++] = unbounded(&problem.ranges[1], model->peaks[p].zeta);
    x[unknowns++] = unbounded(&problem.ranges[2], model->peaks[p].height);
    if (model->phased)
      x[unknowns++] = asin(mill_clamp(model->peaks[p].phase / MILL_FIT_MAX_PHASE, -INSIDE, INSIDE));
  }
  const struct mill_least_squares least_squares = {unknowns, 2 * points->count, evaluate,       differentiate,
                                                   &problem, tolerance,         MAX_EVALUATIONS};
  struct mill_least_squares_outcome outcome;
  MILL_TRY(mill_least_squares_solve(&least_squares, x, NULL, &outcome, error));
  unpack(&problem, x);
  *model = problem.model;
  model->misfit = outcome.sum_of_squares;
  return MILL_OK;
}

/* Gives the peak the height that fits best, and returns by how much that lowers the misfit. */
static double match(const struct mill_band_points *points, const double complex *rest,
                    struct mill_resonance *peak) {
  double along = 0;
  double norm = 0;
  peak->height = 1;
  for (int i = 0; i < points->count; i++) {
    const double complex value = points->items[i].weight * peak_at(peak, false, points->items[i].frequency);
    along += creal(value) * creal(rest[i]) + cimag(value) * cimag(rest[i]);
    norm += mill_square(creal(value)) + mill_square(cimag(value));
  }
  peak->height = along / norm;
  return along > 0 ? along * peak->height : 0;
}

bool mill_modal_sum_extend(const struct mill_band_points *points, struct mill_modal_sum *model,
                           double complex *scratch) {
  static const double zetas[] = {0.002, 0.007, 0.025, 0.08};
  double best = 0;
  for (int i = 0; i < points->count; i++)
    scratch[i] = weighted_residual(points, model, i);
  for (int z = 0; z < MILL_COUNT(zetas); z++) {
    double next = 0;
    for (int i = 0; i < points->count; i++) {
      struct mill_resonance peak = {points->items[i].frequency, zetas[z], 0, 0};
      if (peak.frequency < next || cimag(scratch[i]) >= 0) continue;
      next = peak.frequency * (1 + peak.zeta / 2);
      const double gain = match(points, scratch, &peak);
      if (!(gain > best)) continue;
      best = gain;
      model->peaks[model->count] = peak;
    }
  }
  model->count += best > 0;
  return best > 0;
}
