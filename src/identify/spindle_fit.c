/* One response at the tip cannot fix both the deflection and the tilt of the spindle's face. Each mode of the
 * spindle therefore tilts the face as that of an equivalent cantilever would, and one spring stands for the
 * taper and for the modes above the band. Under a tool without mass, the spindle's modes would be the
 * measured ones. The fit starts there, and follows them as the tool's mass is put in by steps. Unlike a
 * direct inversion, this always gives a spindle that could exist. */
#include "identify/spindle_fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "model/receptance.h"
#include "numerics/least_squares.h"
#include "numerics/median.h"

/* Where the fit of the spring starts: N/m, and a damping ratio. */
static const double USUAL_STIFFNESS = 3e9, USUAL_DAMPING = 0.02;
static const double HELPS = 0.95; /* a mode is added if it lowers the misfit to this share */

/* The unknowns are logarithms: the spring's stiffness and damping, then three for each mode. */
enum {
  SPRING = 2,
  PER_MODE = 3,
  MOST_MODES = MILL_MAX_SPINDLE_MODES - 1,
  MOST_UNKNOWNS = SPRING + PER_MODE * MOST_MODES
};
enum {
  EVEN_POINTS = 48,
  POINTS_PER_PEAK = 16,
  MOST_POINTS = EVEN_POINTS + POINTS_PER_PEAK * MILL_FIT_MAX_MODES
};

enum { SCREENING = 8, SETTLING = 40 }; /* evaluations */

static const double spring_pivot = 0.03; /* m: a taper yields mostly by tilting */
static const double most_damping = 0.2;  /* more would let one broad mode stand for several */
/* A weak pull toward where each unknown started. Without it, one that hardly matters yet runs off to a bound.
 */
static const double tether = 0.2;
static const double needed = 1.3;        /* a mode stays if the misfit would grow by this factor without it */
static const double close_enough = 0.01; /* rms, as a share of the response */
static const double floor_share = 0.1;   /* of the highest peak: below it, a miss counts as absolute */

struct spindle_problem {
  struct mill_support clamp;
  double from, to, least_damping; /* the bounds of a mode: rad/s, and a ratio */
  int modes, count;
  double start[MOST_UNKNOWNS];
  struct {
    double omega, weight;
    double complex measured;
    struct mill_beam_ends beam;
  } points[MOST_POINTS];
};

struct trial {
  int modes;
  double x[MOST_UNKNOWNS], misfit;
};

static double within(double logarithm, double least, double most) {
  return mill_clamp(exp(logarithm), least, most);
}

static struct mill_support support_of(const struct spindle_problem *problem, const double *x) {
  struct mill_support support = problem->clamp;
  for (int m = 0; m < problem->modes; m++) {
    const double *own = x + SPRING + PER_MODE * (size_t)m;
    const double omega = within(own[0], problem->from, problem->to), stiffness = within(own[2], 1e4, 1e13);
    support.modes[support.count++] =
        mill_spindle_mode(omega, problem->least_damping + within(own[1], 0, most_damping), stiffness,
                          mill_spindle_usual_pivot(omega, stiffness));
  }
  support.modes[support.count++] = mill_spindle_mode(
      0, problem->least_damping + within(x[1], 0, most_damping), within(x[0], 1e4, 1e13), spring_pivot);
  return support;
}

static double complex miss_at(const struct spindle_problem *problem, const struct mill_support *support,
                              int point) {
  const struct mill_matrix2 face = mill_support_receptance(support, problem->points[point].omega);
  return mill_receptance_couple(&face, &problem->points[point].beam).at[0][0] -
         problem->points[point].measured;
}

static enum mill_status evaluate(void *context, const double *x, double *residual, struct mill_error *error) {
  (void)error;
  const struct spindle_problem *problem = context;
  const struct mill_support support = support_of(problem, x);
  for (int i = 0; i < problem->count; i++) {
    const double complex miss = problem->points[i].weight * miss_at(problem, &support, i);
    *residual++ = creal(miss);
    *residual++ = cimag(miss);
  }
  for (int j = 0; j < SPRING + PER_MODE * problem->modes; j++)
    *residual++ = tether * (x[j] - problem->start[j]);
  return MILL_OK;
}

static enum mill_status refine(struct spindle_problem *problem, int evaluations, struct trial *trial,
                               struct mill_error *error) {
  const struct mill_least_squares least_squares = {.unknowns = SPRING + PER_MODE * trial->modes,
                                                   .residuals =
                                                       2 * problem->count + SPRING + PER_MODE * trial->modes,
                                                   .evaluate = evaluate,
                                                   .context = problem,
                                                   .tolerance = 1e-4,
                                                   .max_evaluations = evaluations};
  struct mill_least_squares_outcome outcome;
  problem->modes = trial->modes;
  memcpy(problem->start, trial->x, sizeof problem->start);
  MILL_TRY(mill_least_squares_solve(&least_squares, trial->x, NULL, &outcome, error));
  trial->misfit = outcome.sum_of_squares;
  for (int j = 0; j < least_squares.unknowns; j++)
    trial->misfit -= mill_square(tether * (trial->x[j] - problem->start[j]));
  return MILL_OK;
}

/* The fitted modes are the target, since they are the measurement without its noise. */
static void choose_points(const struct mill_mode_fit *tip, double from, double to,
                          struct spindle_problem *problem) {
  double peak = 0;
  problem->count = EVEN_POINTS + POINTS_PER_PEAK * tip->count;
  for (int i = 0; i < problem->count; i++) {
    double frequency = from + (to - from) * (i + 0.5) / EVEN_POINTS;
    if (i >= EVEN_POINTS) { /* evenly round the mode's circle */
      const struct mill_fitted_mode *mode = &tip->modes[(i - EVEN_POINTS) / POINTS_PER_PEAK];
      const double angle = MILL_PI * ((i % POINTS_PER_PEAK + 0.5) / POINTS_PER_PEAK - 0.5);
      frequency = mill_clamp(mode->frequency * (1 + mode->damping_ratio * tan(angle)), from, to);
    }
    problem->points[i].omega = MILL_TURN * frequency;
    problem->points[i].measured = mill_mode_fit_at(tip, frequency) + tip->compliance_above_band;

    peak = mill_max(peak, cabs(problem->points[i].measured));
  }
  for (int i = 0; i < problem->count; i++)
    problem->points[i].weight = 1 / hypot(cabs(problem->points[i].measured), floor_share * peak);
}

static struct trial usual_spring(void) {
  return (struct trial){.x = {log(USUAL_STIFFNESS), log(USUAL_DAMPING)}};
}

static double peak_of(const struct mill_fitted_mode *mode) {
  return 1 / (mode->stiffness * mode->damping_ratio);
}

/* A measured mode is seen at the end of a lever, whose pivot depends a little on the stiffness at the face.
 * The bare spindle's frequency is higher by the factor `raised`. */
static void add_mode(struct trial *trial, const struct mill_fitted_mode *mode, double length, double raised) {
  double stiffness = mode->stiffness, *own = trial->x + SPRING + PER_MODE * (size_t)trial->modes++;
  for (int round = 0; round < 3; round++)
    stiffness = mode->stiffness *
                mill_square(1 + length / mill_spindle_usual_pivot(MILL_TURN * mode->frequency, stiffness));
  own[0] = log(MILL_TURN * mode->frequency * raised);
  own[1] = log(mode->damping_ratio / 2);
  own[2] = log(stiffness);
}

static void set_mass(struct spindle_problem *problem, const struct mill_tool *tool, double share) {
  for (int i = 0; i < problem->count; i++)
    problem->points[i].beam =
        mill_beam_ends_at(&tool->beam, tool->damping_ratio, problem->points[i].omega * sqrt(share));
}

static enum mill_status follow_from_massless(struct spindle_problem *problem, const struct mill_tool *tool,
                                             const struct mill_mode_fit *tip, struct trial *trial,
                                             struct mill_error *error) {
  enum { MASS_STEPS = 12 };
  for (const struct mill_fitted_mode *mode = tip->modes; mode < tip->modes + tip->count; mode++) {
    int higher = 0;
    for (int m = 0; m < tip->count; m++)
      higher += peak_of(&tip->modes[m]) > peak_of(mode);
    if (higher < MOST_MODES && trial->modes < MOST_MODES)
      add_mode(trial, mode, mill_beam_length(&tool->beam), 1);
  }
  for (int step = 0; step <= MASS_STEPS; step++) {
    set_mass(problem, tool, mill_square((double)step / MASS_STEPS));
    MILL_TRY(refine(problem, SCREENING, trial, error));
  }
  return refine(problem, SETTLING, trial, error);
}

static bool is_as_good(const struct spindle_problem *problem, const struct trial *fewer,
                       const struct trial *more) {
  return fewer->misfit < needed * more->misfit + problem->count * mill_square(close_enough);
}

/* Drops the modes that the tool explains by itself. */
static enum mill_status prune(struct spindle_problem *problem, struct trial *best, struct mill_error *error) {
  for (int m = best->modes - 1; m >= 0; m--) {
    struct trial without = *best;
    without.modes--;
    memmove(without.x + SPRING + PER_MODE * (size_t)m, best->x + SPRING + PER_MODE * (size_t)without.modes,
            PER_MODE * sizeof *without.x);
    MILL_TRY(refine(problem, 2 * SCREENING, &without, error));
    if (is_as_good(problem, &without, best)) *best = without;
  }
  return MILL_OK;
}

/* Adds one mode at a time, tried at each measured one, while that helps. */
static enum mill_status extend(struct spindle_problem *problem, const struct mill_mode_fit *tip,
                               double length, struct trial *best, struct mill_error *error) {
  static const double raised[] = {1.03, 1.2, 1.6};
  while (best->modes < MOST_MODES && best->modes <= tip->count &&
         best->misfit > problem->count * mill_square(2 * close_enough)) {
    struct trial next = {.misfit = INFINITY};
    for (int i = 0; i < tip->count * MILL_COUNT(raised); i++) {
      struct trial trial = *best;
      const int way = i % MILL_COUNT(raised);
      add_mode(&trial, &tip->modes[i / MILL_COUNT(raised)], way == 0 ? 3 * length : length, raised[way]);
      const struct trial fresh = usual_spring();
      if (way > 0) memcpy(trial.x, fresh.x, SPRING * sizeof *trial.x);
      MILL_TRY(refine(problem, SCREENING, &trial, error));
      if (trial.misfit < next.misfit) next = trial;
    }
    MILL_TRY(refine(problem, SETTLING, &next, error));
    if (!(next.misfit < HELPS * best->misfit)) break;
    *best = next;
  }
  return prune(problem, best, error);
}

static enum mill_status search(struct spindle_problem *problem, const struct mill_tool *tool,
                               const struct mill_mode_fit *tip, struct trial *best,
                               struct mill_error *error) {
  const double length = mill_beam_length(&tool->beam);
  struct trial other = *best = usual_spring();
  MILL_TRY(follow_from_massless(problem, tool, tip, best, error));
  MILL_TRY(prune(problem, best, error));
  MILL_TRY(extend(problem, tip, length, best, error));
  if (best->misfit < problem->count * mill_square(2 * close_enough)) return MILL_OK;
  /* Where a measured mode is the tool's own, a start without modes does better. */
  MILL_TRY(refine(problem, SETTLING, &other, error));
  MILL_TRY(extend(problem, tip, length, &other, error));
  if (other.misfit < best->misfit) *best = other;
  return MILL_OK;
}

enum mill_status mill_spindle_fit(const struct mill_tool *tool, const struct mill_mode_fit *tip, double from,
                                  double to, struct mill_support *support, double *residual,
                                  struct mill_error *error) {
  struct spindle_problem *problem = malloc(sizeof *problem);
  if (!problem) return MILL_OUT_OF_MEMORY(error);
  problem->clamp = *support;
  /* A mode far outside the band, or far sharper than any that was measured, would only fit the model's
   * errors. */
  problem->from = MILL_TURN * from / 2;
  problem->to = MILL_TURN * to * 3;
  problem->least_damping = tool->damping_ratio;
  for (int m = 0; m < tip->count; m++)
    problem->least_damping = mill_min(problem->least_damping, tip->modes[m].damping_ratio / 2);
  choose_points(tip, from, to, problem);
  struct trial best;
  const enum mill_status status = search(problem, tool, tip, &best, error);
  problem->modes = best.modes;
  *support = support_of(problem, best.x);
  qsort(support->modes + problem->clamp.count, (size_t)best.modes, sizeof *support->modes, mill_ascending);
  double missed = 0, whole = 0;
  for (int i = 0; i < problem->count; i++) {
    missed += mill_square(cabs(miss_at(problem, support, i)));
    whole += mill_square(cabs(problem->points[i].measured));
  }
  *residual = sqrt(missed / whole);
  free(problem);
  return status;
}
