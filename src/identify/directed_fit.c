/* A mode with the unit direction d and stiffness k adds v_i v_j S(f) to the response along i to a force along
 * j, where v = d / sqrt(k) and S is its magnification. The direct responses give the poles. A linear fit then
 * gives each pole a symmetric matrix, whose eigenvectors are its modes: two where a round tool has two at
 * nearly one frequency. Last, all modes are fitted to all responses together. */
#include "identify/directed_fit.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "identify/usable_band.h"
#include "numerics/least_squares.h"
#include "numerics/median.h"
#include "numerics/symmetric_eigen.h"

static const double SAME_DIRECTION = 0.8; /* the least squared cosine between two modes that are one */

enum { POINTS = 1200, PAIRS = MILL_AXES * MILL_AXES, BACKGROUND = 2, PER_MODE = 3 + MILL_AXES };

/* Poles closer than this many half bandwidths are one pole, seen in two responses. */
static const double same_pole = 0.7;
/* Shares of a pole's largest eigenvalue. One below the first is noise. One below the second is kept only if
 * the misfit would grow by the factor without it. */
static const double least_eigenvalue = 0.02, doubtful_eigenvalue = 0.3, needed = 1.25;
static const double poor_fit = 0.25, coarseness = 0.1;

struct response {
  int along, force;
  const struct mill_frf *frf;
  struct mill_band band;
  int count;
  struct mill_band_point points[POINTS];
};

struct directed_mode {
  double frequency, damping_ratio, phase;
  double v[MILL_AXES]; /* sqrt(m/N) */
  bool doubtful;
};

struct directed_model {
  int count;
  struct directed_mode modes[MILL_FIT_MAX_MODES];
  double background[PAIRS][BACKGROUND]; /* of each response: a constant, and a term in 1 / f^2 */
  double misfit;
};

struct directed_problem {
  int count, residuals;
  struct response responses[PAIRS];
  bool measured[MILL_AXES], phased;
  struct directed_model start; /* the unknowns are steps from it */
};

static double complex pole_at(const struct directed_mode *mode, double frequency, double window_decay) {
  return mill_fitted_mode_at(
      &(struct mill_fitted_mode){mode->frequency, mode->damping_ratio, 1, mode->phase, {0}}, frequency,
      window_decay);
}

static double falling(const struct response *response, int point) {
  return mill_square(response->points[0].frequency / response->points[point].frequency);
}

static int unknowns_of(const struct directed_problem *problem, struct directed_model *model,
                       const double *x) {
  int n = 0;
  for (struct directed_mode *mode = model->modes; mode < model->modes + model->count; mode++) {
    const double size = sqrt(mill_square(mode->v[0]) + mill_square(mode->v[1]) + mill_square(mode->v[2]));
    mode->frequency *= exp(mill_clamp(mode->damping_ratio * x[n++], -1, 1));
    mode->damping_ratio =
        mill_clamp(mode->damping_ratio * exp(x[n++]), MILL_FIT_LEAST_DAMPING, MILL_FIT_MOST_DAMPING);
    if (problem->phased)
      mode->phase = mill_clamp(mode->phase + x[n++], -MILL_FIT_MAX_PHASE, MILL_FIT_MAX_PHASE);
    for (int axis = 0; axis < MILL_AXES; axis++)
      if (problem->measured[axis]) mode->v[axis] += size * x[n++];
  }
  for (int i = 0; i < problem->count * BACKGROUND; i++)
    model->background[i / BACKGROUND][i % BACKGROUND] += x[n++];
  return n;
}

static enum mill_status evaluate(void *context, const double *x, double *residual, struct mill_error *error) {
  (void)error;
  const struct directed_problem *problem = context;
  struct directed_model model = problem->start;
  unknowns_of(problem, &model, x);
  for (int r = 0; r < problem->count; r++) {
    const struct response *response = &problem->responses[r];
    for (int i = 0; i < response->count; i++) {
      const struct mill_band_point *point = &response->points[i];
      double complex sum = 0;
      for (const struct directed_mode *mode = model.modes; mode < model.modes + model.count; mode++)
        sum += mode->v[response->along] * mode->v[response->force] *
               pole_at(mode, point->frequency, response->frf->window_decay);
      sum = sum / response->band.peak + model.background[r][0] +
            model.background[r][1] * falling(response, i) - point->value;
      *residual++ = point->weight * creal(sum);
      *residual++ = point->weight * cimag(sum);
    }
  }
  return MILL_OK;
}

static enum mill_status refine(struct directed_problem *problem, struct directed_model *model,
                               struct mill_error *error) {
  double x[PER_MODE * MILL_FIT_MAX_MODES + PAIRS * BACKGROUND] = {0};
  problem->start = *model;
  const struct mill_least_squares least_squares = {.unknowns = unknowns_of(problem, model, x),
                                                   .residuals = problem->residuals,
                                                   .evaluate = evaluate,
                                                   .context = problem,
                                                   .tolerance = 1e-4,
                                                   .max_evaluations = 30};
  if (least_squares.unknowns > least_squares.residuals)
    return MILL_FAIL(error, MILL_BAD_INPUT, "the responses have too few lines for %d directed modes",
                     model->count);
  struct mill_least_squares_outcome outcome;
  MILL_TRY(mill_least_squares_solve(&least_squares, x, NULL, &outcome, error));
  unknowns_of(problem, model, x);
  model->misfit = outcome.sum_of_squares;
  return MILL_OK;
}

/* Adds the poles of one direct response. Its own modes are distinct; one that another response had is merged.
 */
static void add_poles(const struct mill_mode_fit *direct, struct directed_model *poles) {
  bool taken[MILL_FIT_MAX_MODES] = {false};
  const int known = poles->count;
  for (const struct mill_fitted_mode *mode = direct->modes; mode < direct->modes + direct->count; mode++) {
    int p = 0;
    while (p < known &&
           (taken[p] || fabs(poles->modes[p].frequency / mode->frequency - 1) >
                            same_pole * mill_max(mode->damping_ratio, poles->modes[p].damping_ratio)))
      p++;
    if (p < known)
      taken[p] = true;
    else if (poles->count < MILL_FIT_MAX_MODES)
      poles->modes[poles->count++] = (struct directed_mode){
          .frequency = mode->frequency, .damping_ratio = mode->damping_ratio, .phase = mode->phase};
  }
}

/* The part of each pole in one response, in m/N, and then its background. */
static enum mill_status fit_residues(const struct response *response, const struct directed_model *poles,
                                     double *residues, struct mill_error *error) {
  const size_t columns = (size_t)poles->count + BACKGROUND, rows = 2 * (size_t)response->count + columns;
  double *matrix = calloc(rows * (columns + 1), sizeof *matrix);
  if (!matrix) return MILL_OUT_OF_MEMORY(error);
  for (size_t c = 0; c <= columns; c++)
    for (int i = 0; i < response->count; i++) {
      const struct mill_band_point *point = &response->points[i];
      const double complex value =
          c == columns       ? point->value
          : c == columns - 1 ? falling(response, i)
          : c == columns - 2 ? 1
                             : pole_at(&poles->modes[c], point->frequency, response->frf->window_decay);
      matrix[c * rows + 2 * (size_t)i] = point->weight * creal(value);
      matrix[c * rows + 2 * (size_t)i + 1] = point->weight * cimag(value);
    }
  const enum mill_status status =
      mill_least_squares_linear((int)rows, (int)columns, matrix, matrix + rows * columns, residues, error);
  for (int p = 0; p < poles->count && status == MILL_OK; p++)
    residues[p] *= response->band.peak;
  free(matrix);
  return status;
}

/* An axis with no direct response gets what a single mode would give it. */
static void complete(double a[MILL_AXES][MILL_AXES], int counts[MILL_AXES][MILL_AXES]) {
  for (int i = 0; i < MILL_AXES; i++)
    for (int j = 0; j < MILL_AXES; j++)
      if (counts[i][j]) a[i][j] /= counts[i][j];
  for (int i = 0; i < MILL_AXES; i++)
    for (int j = 0; j < MILL_AXES; j++)
      for (int k = 0; k < MILL_AXES && !counts[i][j] && a[i][j] == 0; k++)
        if (counts[k][k] && a[k][k] > 0 && (!counts[i][i] || !counts[j][j]))
          a[i][j] = a[i][k] * a[k][j] / a[k][k];
}

static enum mill_status split_poles(const struct directed_problem *problem,
                                    const struct directed_model *poles, struct directed_model *model,
                                    struct mill_error *error) {
  double residues[PAIRS][MILL_FIT_MAX_MODES + BACKGROUND];
  for (int r = 0; r < problem->count; r++) {
    MILL_TRY(fit_residues(&problem->responses[r], poles, residues[r], error));
    memcpy(model->background[r], residues[r] + poles->count, sizeof model->background[r]);
  }
  for (int p = 0; p < poles->count; p++) {
    double a[MILL_AXES][MILL_AXES] = {{0}}, unit[PAIRS] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, values[MILL_AXES],
           vectors[PAIRS];
    int counts[MILL_AXES][MILL_AXES] = {{0}};
    for (int r = 0; r < problem->count; r++) {
      const int i = problem->responses[r].along, j = problem->responses[r].force;
      a[j][i] = a[i][j] += residues[r][p];
      counts[j][i] = ++counts[i][j];
    }
    complete(a, counts);
    memcpy(vectors, a, sizeof vectors);
    MILL_TRY(mill_symmetric_eigen(MILL_AXES, vectors, unit, values, error));
    for (int e = MILL_AXES - 1; e >= 0 && values[e] > mill_max(least_eigenvalue * values[MILL_AXES - 1], 0) &&
                                model->count < MILL_FIT_MAX_MODES;
         e--) {
      struct directed_mode *mode = &model->modes[model->count++];
      *mode = poles->modes[p];
      mode->doubtful = values[e] < doubtful_eigenvalue * values[MILL_AXES - 1];
      for (int axis = 0; axis < MILL_AXES; axis++)
        mode->v[axis] = vectors[e * MILL_AXES + axis] * sqrt(values[e]);
    }
  }
  return MILL_OK;
}

static double compliance_of(const struct directed_mode *mode) {
  return mill_square(mode->v[0]) + mill_square(mode->v[1]) + mill_square(mode->v[2]);
}

/* A mode that has come to lie on another, in the same direction, is added to that one. */
static struct directed_model without_mode(const struct directed_model *model, int index, bool *has_twin) {
  struct directed_model rest = *model;
  const struct directed_mode *gone = &model->modes[index];
  rest.modes[index] = rest.modes[--rest.count];
  for (struct directed_mode *mode = rest.modes; mode < rest.modes + rest.count && !*has_twin; mode++) {
    const double along = mode->v[0] * gone->v[0] + mode->v[1] * gone->v[1] + mode->v[2] * gone->v[2];
    *has_twin = fabs(mode->frequency / gone->frequency - 1) < 2 * mode->damping_ratio &&
                along * along > SAME_DIRECTION * compliance_of(mode) * compliance_of(gone);
    const double grown = sqrt(1 + compliance_of(gone) / compliance_of(mode));
    for (int axis = 0; axis < MILL_AXES && *has_twin; axis++)
      mode->v[axis] *= grown;
  }
  return rest;
}

static enum mill_status prune(struct directed_problem *problem, struct directed_model *model,
                              struct mill_error *error) {
  const double exact = 1e-3 * problem->residuals; /* a miss of 0.1 % of the peak */
  for (int m = model->count - 1; m >= 0 && model->count > 1; m--) {
    bool has_twin = false;
    struct directed_model rest = without_mode(model, m, &has_twin);
    if (!has_twin && !model->modes[m].doubtful) continue;
    MILL_TRY(refine(problem, &rest, error));
    if (rest.misfit < needed * model->misfit + exact) *model = rest;
  }
  return MILL_OK;
}

/* Either sense of a direction is the same mode, so its largest part is made positive. */
static void keep_modes(const struct directed_model *model, struct mill_mode_fit *fit) {
  fit->count = 0;
  for (const struct directed_mode *mode = model->modes; mode < model->modes + model->count; mode++) {
    struct mill_fitted_mode *kept = &fit->modes[fit->count++];
    double largest = 0;
    *kept = (struct mill_fitted_mode){
        mode->frequency, mode->damping_ratio, 1 / compliance_of(mode), mode->phase, {0}};
    for (int axis = 0; axis < MILL_AXES; axis++)
      if (fabs(mode->v[axis]) > fabs(largest)) largest = mode->v[axis];
    for (int axis = 0; axis < MILL_AXES; axis++)
      kept->direction[axis] = mode->v[axis] * copysign(sqrt(kept->stiffness), largest) + 0.0;
  }
  qsort(fit->modes, (size_t)fit->count, sizeof *fit->modes, mill_ascending);
}

static void find_residual(const struct directed_problem *problem, struct mill_mode_fit *fit,
                          struct mill_result *notes) {
  double left = 0, noise = 0, whole = 0;
  for (const struct response *response = problem->responses; response < problem->responses + problem->count;
       response++)
    for (int i = response->band.first; i < response->band.end; i++) {
      const struct mill_frf *frf = response->frf;
      if (response->band.noise[i] > response->band.peak / 5) continue;
      left += mill_square(cabs(frf->value[i] - mill_mode_fit_between(fit, response->along, response->force,
                                                                     frf->frequency[i], frf->window_decay)));
      noise += mill_square(response->band.noise[i]);
      whole += mill_square(cabs(frf->value[i]));
    }
  fit->residual = sqrt(left / whole);
  if (left - noise > mill_square(poor_fit) * whole)
    mill_result_warn(notes,
                     "The modes miss the responses by %.0f %%. Check that each file is named by its axes, "
                     "and that all were measured at one point.",
                     100 * fit->residual);
}

static void add_response(struct directed_problem *problem, const struct mill_frf *frf) {
  struct response *response = &problem->responses[problem->count - 1];
  response->frf = frf;
  response->count = mill_band_condense(frf, &response->band, coarseness, POINTS, response->points);
  problem->residuals += 2 * response->count;
  problem->measured[response->along] = problem->measured[response->force] = true;
}

static struct mill_band *next_band(struct directed_problem *problem, int along, int force) {
  struct response *response = &problem->responses[problem->count++];
  response->along = along;
  response->force = force;
  return &response->band;
}

static enum mill_status add_direct(struct mill_frf_matrix *matrix, const struct mill_fit_options *options,
                                   struct directed_problem *problem, struct directed_model *poles,
                                   struct mill_mode_fit *fit, struct mill_result *notes,
                                   struct mill_error *error) {
  for (int axis = 0; axis < MILL_AXES; axis++) {
    struct mill_frf *frf = &matrix->at[axis][axis];
    if (frf->count == 0) continue;
    struct mill_band *band = next_band(problem, axis, axis);
    struct mill_mode_fit direct;
    struct mill_result own = {0};
    const enum mill_status status =
        mill_mode_fit_band(frf, matrix->files[axis][axis], options, band, &direct, &own, error);
    for (int i = 0; i < own.warning_count; i++)
      mill_result_warn(notes, "%c%c: %s", "XYZ"[axis], "XYZ"[axis], own.warnings[i]);
    mill_result_free(&own);
    MILL_TRY(status);
    if (problem->count == 1) *fit = direct;
    add_response(problem, frf);
    add_poles(&direct, poles);
    problem->phased |= direct.phased;
  }
  return MILL_OK;
}

/* A cross response has no sign of its own to go by, and is judged against the direct ones. */
static enum mill_status add_cross(struct mill_frf_matrix *matrix, int along, int force,
                                  struct directed_problem *problem, struct mill_result *notes,
                                  struct mill_error *error) {
  struct mill_frf *frf = &matrix->at[along][force];
  double from = INFINITY, to = 0, peak = 0;
  bool conjugated = false;
  for (const struct response *direct = problem->responses; direct < problem->responses + problem->count;
       direct++) {
    if (direct->along != direct->force || (direct->along != along && direct->along != force)) continue;
    from = mill_min(from, direct->frf->frequency[direct->band.first]);
    to = mill_max(to, direct->frf->frequency[direct->band.end - 1]);
    peak = peak > 0 ? sqrt(peak * direct->band.peak) : direct->band.peak;
    conjugated = direct->band.conjugated;
    if (direct->band.negated)
      mill_result_warn(notes, "A direct response had the wrong sign, but cross responses are taken as they "
                              "are. If theirs is wrong too, the directions are mirrored.");
  }
  const char *file = matrix->files[along][force];
  if (peak == 0)
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s: a cross response needs the direct one along %c or %c", file,
                     "XYZ"[along], "XYZ"[force]);
  struct mill_band *band = next_band(problem, along, force);
  struct mill_error cause;
  const enum mill_status status = mill_band_between(frf, from, to, band, &cause);
  if (status != MILL_OK) return MILL_FAIL(error, status, "%s: %s", file, cause.message);
  band->peak = peak;
  for (int i = 0; i < frf->count && conjugated; i++)
    frf->value[i] = conj(frf->value[i]);
  add_response(problem, frf);
  if (problem->responses[problem->count - 1].count == 0)
    return MILL_FAIL(error, MILL_BAD_INPUT, "%s: is far larger than the direct responses; check its unit",
                     file);
  return MILL_OK;
}

static enum mill_status fit_matrix(struct mill_frf_matrix *matrix, const struct mill_fit_options *options,
                                   struct directed_problem *problem, struct mill_mode_fit *fit,
                                   struct mill_result *notes, struct mill_error *error) {
  struct directed_model poles = {0}, model = {0};
  MILL_TRY(add_direct(matrix, options, problem, &poles, fit, notes, error));
  for (int i = 0; i < MILL_AXES; i++)
    for (int j = 0; j < MILL_AXES; j++)
      if (i != j && matrix->at[i][j].count > 0) MILL_TRY(add_cross(matrix, i, j, problem, notes, error));
  MILL_TRY(split_poles(problem, &poles, &model, error));
  if (model.count == 0) return MILL_FAIL(error, MILL_BAD_INPUT, "the responses have no mode in common");
  MILL_TRY(refine(problem, &model, error));
  MILL_TRY(prune(problem, &model, error));
  keep_modes(&model, fit);
  fit->directed = true;
  fit->phased = problem->phased;
  find_residual(problem, fit, notes);
  for (int axis = 0; axis < MILL_AXES; axis++)
    if (problem->measured[axis] && matrix->at[axis][axis].count == 0)
      mill_result_warn(notes, "There is no direct response along %c, so modes that lie along it are missing.",
                       "XYZ"[axis]);
  return MILL_OK;
}

enum mill_status mill_directed_fit(struct mill_frf_matrix *matrix, const struct mill_fit_options *options,
                                   struct mill_mode_fit *fit, struct mill_result *notes,
                                   struct mill_error *error) {
  struct directed_problem *problem = calloc(1, sizeof *problem);
  if (!problem) return MILL_OUT_OF_MEMORY(error);
  const enum mill_status status = fit_matrix(matrix, options, problem, fit, notes, error);
  for (int r = 0; r < problem->count; r++)
    free(problem->responses[r].band.noise);
  free(problem);
  return status;
}
