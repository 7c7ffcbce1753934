/* The coefficients that bring the engine's mean forces nearest to the measured ones. */
#include <math.h>

#include "identify/calibration.h"
#include "numerics/least_squares.h"
#include "numerics/student_t.h"

enum { HELD = -1 };

/* What a material group accepts. */
static const double least_exponent = 0.1, most_exponent = 1.5, most_cutting = 1e11, most_edge = 1e7;
static const double usual_exponent = 0.8; /* where the fit starts */
static const double negligible = 0.01;    /* of ktc: a smaller coefficient gets no exponent of its own */

struct law_fit {
  struct mill_calibration *calibration;
  const struct mill_progress *progress;
  int follows[MILL_LAW_PARAMETERS];       /* itself when it is free, an earlier one that it equals, or HELD */
  int unknown_of[MILL_LAW_PARAMETERS];    /* an index in x, or HELD */
  double (*terms)[MILL_TERMS][MILL_AXES]; /* [cut], for these exponents: */
  double exponents[MILL_DIRECTIONS];
};

/* The unknowns are in MPa and N/mm. */
static double scale_of(int parameter) {
  return parameter < MILL_DIRECTIONS ? 1e6 : parameter < MILL_EXPONENTS ? 1e3 : 1;
}

struct mill_material mill_calibration_material(const struct mill_calibration *calibration) {
  const struct mill_estimate *law = calibration->law;
  struct mill_material material = calibration->cuts->cut.material;
  material.linear = (struct mill_linear_law){{law[MILL_KTC].value, law[MILL_KRC].value, law[MILL_KAC].value},
                                             {law[MILL_KTE].value, law[MILL_KRE].value, law[MILL_KAE].value}};
  if (calibration->power)
    material.power.exponent = (struct mill_element_force){
        law[MILL_EXPONENTS].value, law[MILL_EXPONENTS + 1].value, law[MILL_EXPONENTS + 2].value};
  return material;
}

static enum mill_status update_terms(struct law_fit *fit, struct mill_error *error) {
  const struct mill_calibration *calibration = fit->calibration;
  bool current = true;
  for (int i = 0; i < MILL_DIRECTIONS; i++) {
    current = current && fit->exponents[i] == calibration->law[MILL_EXPONENTS + i].value;
    fit->exponents[i] = calibration->law[MILL_EXPONENTS + i].value;
  }
  const struct mill_material material = mill_calibration_material(calibration);
  for (int i = 0; i < calibration->count && !current; i++) {
    MILL_TRY(mill_progress_report(fit->progress, calibration->count, calibration->count + 1, error));
    MILL_TRY(mill_predict_mean_forces(&calibration->cuts[i].cut, &material, fit->terms[i], error));
  }
  return MILL_OK;
}

/* Makes x the calibration's law. `residual` may be NULL. */
static enum mill_status evaluate(void *context, const double *x, double *residual, struct mill_error *error) {
  struct law_fit *fit = context;
  struct mill_calibration *calibration = fit->calibration;
  for (int i = 0; i < MILL_LAW_PARAMETERS; i++) {
    if (fit->unknown_of[i] == HELD) continue;
    const double value = x[fit->unknown_of[i]] * scale_of(i);
    calibration->law[i].value = i < MILL_EXPONENTS ? value : mill_clamp(value, 0.01, 3);
  }
  MILL_TRY(update_terms(fit, error));
  for (int i = 0; i < calibration->count; i++) {
    struct mill_test_cut *test = &calibration->cuts[i];
    for (int axis = 0; axis < calibration->axes; axis++) {
      test->fitted[axis] = 0;
      for (int term = 0; term < MILL_TERMS; term++)
        test->fitted[axis] += calibration->law[term].value * fit->terms[i][term][axis];
      if (residual) *residual++ = test->fitted[axis] - test->mean[axis];
    }
  }
  return MILL_OK;
}

/* Whether the cuts tell each coefficient from the others: its variance inflation factor is that of feeds that
 * differ by more than 1 %. */
static bool is_determined(const struct law_fit *fit, const double *covariance, int unknowns) {
  const double most_inflation = 5e4;
  for (int term = 0; term < MILL_TERMS; term++) {
    const int j = fit->unknown_of[term];
    double square = 0;
    for (int i = 0; i < fit->calibration->count; i++)
      for (int axis = 0; axis < fit->calibration->axes; axis++)
        square += mill_square(scale_of(term) * fit->terms[i][term][axis]);
    if (j != HELD && !(covariance[j * unknowns + j] * square < most_inflation)) return false;
  }
  return true;
}

static enum mill_status solve(struct law_fit *fit, struct mill_error *error) {
  struct mill_calibration *calibration = fit->calibration;
  int unknowns = 0;
  for (int i = 0; i < MILL_LAW_PARAMETERS; i++)
    fit->unknown_of[i] = fit->follows[i] == HELD ? HELD
                         : fit->follows[i] == i  ? unknowns++
                                                 : fit->unknown_of[fit->follows[i]];
  const struct mill_least_squares problem = {.unknowns = unknowns,
                                             .residuals = calibration->count * calibration->axes,
                                             .evaluate = evaluate,
                                             .context = fit,
                                             .tolerance = 1e-8};
  double x[MILL_LAW_PARAMETERS], covariance[MILL_LAW_PARAMETERS * MILL_LAW_PARAMETERS];
  struct mill_least_squares_outcome outcome;
  for (int i = 0; i < MILL_LAW_PARAMETERS; i++)
    if (fit->unknown_of[i] != HELD) x[fit->unknown_of[i]] = calibration->law[i].value / scale_of(i);
  MILL_TRY(mill_least_squares_solve(&problem, x, covariance, &outcome, error));
  if (!outcome.converged)
    return MILL_REFUSE_SETTING(
        calibration, "cuts", error,
        "the fit does not settle; spread the feeds more widely, or fit the linear law");
  MILL_TRY(evaluate(fit, x, NULL, error));
  if (calibration->edge_forces && fit->unknown_of[MILL_EXPONENTS] == HELD &&
      !is_determined(fit, covariance, unknowns))
    return MILL_REFUSE_SETTING(calibration, "cuts", error,
                               "the chips of these cuts are too much alike to tell edge forces from cutting "
                               "forces; add a cut at another feed, or set calibration.edge_forces = false");
  calibration->residual = sqrt(outcome.sum_of_squares / problem.residuals);
  for (int i = 0; i < MILL_LAW_PARAMETERS; i++) {
    const int j = fit->unknown_of[i];
    calibration->law[i].fitted |= j != HELD;
    calibration->law[i].interval = NAN;
    if (j == HELD) continue;
    calibration->law[i].interval =
        scale_of(i) * mill_student_interval(covariance[j * unknowns + j], outcome.sum_of_squares,
                                            problem.residuals - problem.unknowns);
  }
  return MILL_OK;
}

/* An exponent that ends outside its range is held at the limit, and the rest is fitted again. */
static enum mill_status solve_within_limits(struct law_fit *fit, struct mill_error *error) {
  for (bool again = true; again;) {
    MILL_TRY(solve(fit, error));
    again = false;
    for (int i = MILL_EXPONENTS; i < MILL_LAW_PARAMETERS; i++) {
      double *exponent = &fit->calibration->law[i].value;
      if (*exponent >= least_exponent && *exponent <= most_exponent) continue;
      *exponent = mill_clamp(*exponent, least_exponent, most_exponent);
      fit->follows[i] = HELD;
      again = true;
    }
  }
  return MILL_OK;
}

static enum mill_status check_coefficients(struct mill_calibration *calibration, struct mill_error *error) {
  const struct mill_estimate *law = calibration->law;
  if (!(law[MILL_KTC].value > 0))
    return MILL_REFUSE_SETTING(
        calibration, "force_y", error,
        "the fit gives ktc = %.4g MPa, a force that helps the cutter round. Check the feeds, and "
        "the columns and signs of force_x and force_y: they are forces on the cutter, opposite to "
        "those on the work",
        law[MILL_KTC].value / scale_of(MILL_KTC));
  for (int i = 0; i < MILL_TERMS; i++)
    if (!(fabs(law[i].value) <= (i < MILL_DIRECTIONS ? most_cutting : most_edge)))
      return MILL_REFUSE_SETTING(
          calibration, "cuts", error,
          "the fit gives a coefficient of %.4g %s, beyond any material; check the unit of the "
          "forces, the feeds and the depth",
          law[i].value / scale_of(i), i < MILL_DIRECTIONS ? "MPa" : "N/mm");
  return MILL_OK;
}

/* Each stage frees more of the law, and starts from the one before. */
static enum mill_status fit_in_stages(struct law_fit *fit, struct mill_error *error) {
  struct mill_calibration *calibration = fit->calibration;
  for (int i = 0; i < MILL_LAW_PARAMETERS; i++) {
    const bool is_free = i < (calibration->edge_forces ? MILL_TERMS : MILL_DIRECTIONS) &&
                         (i % MILL_DIRECTIONS != MILL_KAC || calibration->axes == MILL_AXES);
    fit->follows[i] = is_free ? i : HELD;
    calibration->law[i] =
        (struct mill_estimate){i >= MILL_EXPONENTS ? usual_exponent : is_free * scale_of(i), NAN, false};
  }
  MILL_TRY(solve(fit, error));
  MILL_TRY(check_coefficients(calibration, error));
  if (!calibration->power) return MILL_OK;

  for (int i = MILL_EXPONENTS; i < MILL_LAW_PARAMETERS; i++)
    fit->follows[i] = MILL_EXPONENTS;
  /* Kienzle's form has an exponent for each force, but one that is lost in the scatter cannot fix its own. */
  for (int i = 1; i < calibration->axes && !calibration->edge_forces; i++) {
    const struct mill_estimate *coefficient = &calibration->law[i];
    if (fabs(coefficient->value) >
        mill_max(coefficient->interval, negligible * calibration->law[MILL_KTC].value))
      fit->follows[MILL_EXPONENTS + i] = MILL_EXPONENTS + i;
  }
  MILL_TRY(solve_within_limits(fit, error));
  return check_coefficients(calibration, error);
}

enum mill_status mill_calibration_fit_law(struct mill_calibration *calibration,
                                          const struct mill_progress *progress, struct mill_error *error) {
  struct law_fit fit = {.calibration = calibration,
                        .progress = progress,
                        .terms = malloc((size_t)calibration->count * sizeof *fit.terms)};
  const enum mill_status status = fit.terms ? fit_in_stages(&fit, error) : MILL_OUT_OF_MEMORY(error);
  free(fit.terms);
  return status;
}
