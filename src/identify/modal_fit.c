/* Modes are added one at a time where the model falls shortest, and after each all are fitted together. */
#include "identify/modal_fit.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "identify/modal_sum.h"
#include "numerics/median.h"

/* The search works on a condensed response, for speed; only the last fit sees the finer one. */
enum { SEARCH_POINTS = 1500, FINAL_POINTS = 6000, MOST_MODES_UNASKED = 12 };

static const double SEARCH_COARSENESS = 0.1, FINAL_COARSENESS = 0.01;
static const double SEARCH_TOLERANCE = 1e-3; /* of a refinement, while modes are still added and dropped */
static const double OVERLAP = 1.5; /* modes overlap within this many of their half bandwidths, summed */
/* A mode must lower the misfit by this many times the scatter that is left, which noise does not. */
static const double SIGNIFICANT = 40;
/* It must also remove this share of the misfit, unless its peak has the second share of the highest. */
static const double WORTHWHILE = 0.2, PROMINENT = 0.15;
/* Its peak must reach these shares of the highest, and of the other modes' response at its frequency. */
static const double LEAST_HEIGHT = 0.005, HIDDEN = 0.1;
/* Shares of the response: the search stops at a misfit below the first, and warns of one above the second. */
static const double EXACT = 2e-3, POOR = 0.25;
/* rad. Below it the two forms of a phase hardly differ. */
static const double CLEAR_PHASE = 0.02;
/* Dropping the phases is warned of if it moves a stability limit by this share. */
static const double NOTICEABLE = 0.1;
/* N/m: from a very slender tool to a heavy machine's table. */
static const double LEAST_USUAL_STIFFNESS = 2e4, MOST_USUAL_STIFFNESS = 3e9;
/* The peak compliances, m/N, that a tool, a workpiece or a machine can have. */
static const double STIFFEST = 1e-11, SOFTEST = 1e-2, SOFTEST_IF_ASSUMED = 1e-3;

static bool is_in_band(const struct mill_band_points *points, const struct mill_resonance *peak) {
  return peak->frequency >= points->from && peak->frequency <= points->to;
}

static int count_in_band(const struct mill_band_points *points, const struct mill_modal_sum *model) {
  int count = 0;
  for (int p = 0; p < model->count; p++)
    count += is_in_band(points, &model->peaks[p]);
  return count;
}

static double mean_scatter(const struct mill_band_points *points, const struct mill_modal_sum *model) {
  return model->misfit / (2 * points->count - (3 + model->phased) * model->count - 3);
}

static bool is_significant(const struct mill_band_points *points, const struct mill_modal_sum *before,
                           const struct mill_modal_sum *after) {
  const int added = after->count - before->count;
  double lowest = INFINITY;
  for (int p = before->count; p < after->count; p++)
    lowest = mill_min(lowest, after->peaks[p].height);
  if (!(before->misfit - after->misfit > added * SIGNIFICANT * mean_scatter(points, after))) return false;
  return after->misfit < pow(1 - WORTHWHILE, added) * before->misfit || lowest > PROMINENT;
}

/* Removes modes that later ones have made needless, so that they now fit only noise. */
static enum mill_status prune(const struct mill_band_points *points, struct mill_modal_sum *model,
                              struct mill_error *error) {
  for (int p = model->count - 1; p >= 0; p--) {
    const struct mill_resonance peak = model->peaks[p];
    struct mill_modal_sum without = *model;
    without.peaks[p] = without.peaks[--without.count];
    const double beneath = cabs(mill_modal_sum_at(points, &without, peak.frequency));
    const bool negligible = peak.height < LEAST_HEIGHT || peak.height < HIDDEN * beneath;
    const double scatter =
        mill_max(mean_scatter(points, model), mill_modal_sum_scatter(points, model, peak.frequency));
    MILL_TRY(mill_modal_sum_refine(points, SEARCH_TOLERANCE, &without, error));
    if (negligible || without.misfit - model->misfit < SIGNIFICANT * scatter) *model = without;
  }
  return MILL_OK;
}

static double exact_misfit(const struct mill_band_points *points) {
  double whole = 0;
  for (int i = 0; i < points->count; i++)
    whole += mill_square(points->items[i].weight * cabs(points->items[i].value));
  return mill_square(EXACT) * whole;
}

/* The search goes one mode past the last significant one, since two close modes may be so only together. */
static enum mill_status search(const struct mill_band_points *points, int asked, double complex *scratch,
                               struct mill_modal_sum *model, struct mill_error *error) {
  const double exact = exact_misfit(points);
  MILL_TRY(mill_modal_sum_refine(points, SEARCH_TOLERANCE, model, error));
  const int room = (int)mill_min((asked ? asked : MOST_MODES_UNASKED) + 4, points->count / 2.0 - 2);
  for (struct mill_modal_sum trial = *model; trial.count < room && trial.count < model->count + 2;) {
    if (!mill_modal_sum_extend(points, &trial, scratch)) break;
    MILL_TRY(mill_modal_sum_refine(points, SEARCH_TOLERANCE, &trial, error));
    if (count_in_band(points, &trial) > (asked ? asked : MOST_MODES_UNASKED)) break;
    if (asked || is_significant(points, model, &trial)) *model = trial;
    if (asked ? count_in_band(points, model) == asked : model->misfit < exact) break;
  }
  return asked ? MILL_OK : prune(points, model, error);
}

/* Overlapping modes can trade opposite phases against each other, which then mean nothing. */
static bool has_opposed_neighbours(const struct mill_modal_sum *model) {
  for (const struct mill_resonance *a = model->peaks; a < model->peaks + model->count; a++)
    for (const struct mill_resonance *b = model->peaks; b < a; b++)
      if (fabs(a->frequency / b->frequency - 1) < OVERLAP * (a->zeta + b->zeta) &&
          fabs(a->phase - b->phase) > MILL_PI / 4)
        return true;
  return false;
}

/* Only a cluster of real modes can imitate a mode with a phase. A case's modes have no phases, so phases win
 * only if they need fewer modes and fit about as well, or leave a quarter of the misfit with as many. */
static bool needs_phases(const struct mill_band_points *points, const struct mill_modal_sum *real,
                         const struct mill_modal_sum *phased) {
  const int spared = real->count - phased->count;
  const double exact = exact_misfit(points), with = mill_max(phased->misfit, exact),
               without = mill_max(real->misfit, exact);
  if (spared < 0 || has_opposed_neighbours(phased)) return false;
  if (spared > 0)
    return with - without < spared * SIGNIFICANT * mean_scatter(points, real) ||
           without > (1 - WORTHWHILE) * with;
  return with < without / 4 && without - with > SIGNIFICANT * mean_scatter(points, phased);
}

/* A window has added its decay to the mode's, and left the mass as it was. */
static struct mill_fitted_mode without_window(struct mill_fitted_mode mode, double window_decay) {
  if (window_decay == 0) return mode;
  const double added = window_decay / (MILL_TURN * mode.frequency),
               decay = mill_max(mode.damping_ratio - added, 1e-5);
  const double ratio = sqrt(1 - mill_square(mode.damping_ratio) + mill_square(decay));
  mode.frequency *= ratio;
  mode.stiffness *= ratio * ratio;
  mode.damping_ratio = decay / ratio;
  return mode;
}

static void keep_modes(const struct mill_band_points *points, const struct mill_modal_sum *model, double peak,
                       double window_decay, struct mill_mode_fit *fit) {
  fit->compliance_above_band = peak * model->above;
  fit->phased = model->phased;
  for (int p = 0; p < model->count; p++) {
    const struct mill_resonance *found = &model->peaks[p];
    const double compliance = 2 * found->zeta * found->height * peak * cos(found->phase);
    if (found->frequency > points->to) fit->compliance_above_band += compliance;
    if (is_in_band(points, found) && fit->count < MILL_FIT_MAX_MODES)
      fit->modes[fit->count++] = without_window(
          (struct mill_fitted_mode){found->frequency, found->zeta, 1 / compliance, found->phase, {1, 0, 0}},
          window_decay);
  }
  qsort(fit->modes, (size_t)fit->count, sizeof *fit->modes, mill_ascending);
}

static bool has_clear_phase(const struct mill_modal_sum *model) {
  for (int p = 0; p < model->count; p++)
    if (fabs(model->peaks[p].phase) > CLEAR_PHASE) return true;
  return false;
}

/* Searches again with phases of either form, and replaces the model where that is better. */
static enum mill_status try_phases(const struct mill_band_points *points, int asked, double complex *scratch,
                                   struct mill_modal_sum *model, struct mill_error *error) {
  struct mill_modal_sum rising = {.phased = true}, constant = {.phased = true, .constant_phase = true};
  MILL_TRY(search(points, asked, scratch, &rising, error));
  if (rising.count > 0 && needs_phases(points, model, &rising)) *model = rising;
  if (!has_clear_phase(&rising)) return MILL_OK;
  MILL_TRY(search(points, asked, scratch, &constant, error));
  if (constant.count > 0 && needs_phases(points, model, &constant)) *model = constant;
  return MILL_OK;
}

static enum mill_status fit_band(const struct mill_frf *frf, const struct mill_band *band, int asked,
                                 struct mill_mode_fit *fit, struct mill_error *error) {
  struct mill_band_points points = {0, malloc(FINAL_POINTS * sizeof *points.items),
                                    frf->frequency[band->first], frf->frequency[band->end - 1]};
  double complex *scratch = malloc(SEARCH_POINTS * sizeof *scratch);
  struct mill_modal_sum model = {0};
  enum mill_status status = points.items && scratch ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    points.count = mill_band_condense(frf, band, SEARCH_COARSENESS, SEARCH_POINTS, points.items);
    status = search(&points, asked, scratch, &model, error);
    if (status == MILL_OK && model.count > 0) status = try_phases(&points, asked, scratch, &model, error);
  }
  if (status == MILL_OK) {
    points.count = mill_band_condense(frf, band, FINAL_COARSENESS, FINAL_POINTS, points.items);
    status = mill_modal_sum_refine(&points, 1e-5, &model, error);
  }
  if (status == MILL_OK) keep_modes(&points, &model, band->peak, frf->window_decay, fit);
  free(points.items);
  free(scratch);
  return status;
}

/* Over the lines whose noise is below a fifth of the peak. Returns the part that noise does not explain. */
static double find_residual(const struct mill_frf *frf, const struct mill_band *band,
                            struct mill_mode_fit *fit) {
  double left = 0;
  double noise = 0;
  double whole = 0;
  for (int i = band->first; i < band->end; i++) {
    if (band->noise[i] > band->peak / 5) continue;
    left += mill_square(cabs(
        frf->value[i] - mill_mode_fit_between(fit, MILL_X, MILL_X, frf->frequency[i], frf->window_decay)));
    noise += mill_square(band->noise[i]);
    whole += mill_square(cabs(frf->value[i]));
  }
  fit->residual = sqrt(left / whole);
  return sqrt(mill_max(left - noise, 0) / whole);
}

/* The stability limit goes with one over the most negative real part, which lies beside a resonance. */
static double most_negative(const struct mill_mode_fit *fit) {
  double least = 0;
  for (const struct mill_fitted_mode *mode = fit->modes; mode < fit->modes + fit->count; mode++)
    for (int step = 0; step < 40; step++)
      least = mill_min(
          least, creal(mill_mode_fit_at(fit, mode->frequency * (1 + 0.1 * step * mode->damping_ratio))));
  return least;
}

static void warn_of_phases(const struct mill_mode_fit *fit, struct mill_result *notes) {
  struct mill_mode_fit real = *fit;
  for (int m = 0; m < real.count; m++)
    real.modes[m].phase = 0;
  const double ratio = most_negative(fit) / most_negative(&real);
  if (fabs(ratio - 1) > NOTICEABLE)
    mill_result_warn(notes,
                     "The modes have phases, which a machine group cannot hold. If a delay in the sensor is "
                     "their cause, no matter; "
                     "if the structure is, stability limits from these modes are about %.0f %% too %s.",
                     100 * fabs(ratio - 1), ratio > 1 ? "high" : "low");
}

static void add_warnings(const struct mill_frf *frf, const struct mill_fit_options *options,
                         const struct mill_mode_fit *fit, struct mill_result *notes) {
  if (fit->count < options->modes)
    mill_result_warn(notes, "Only %d of the %d modes asked for were found.", fit->count, options->modes);
  double compliance = 0;
  for (int m = 0, line = 1; m < fit->count; m++) {
    const struct mill_fitted_mode *mode = &fit->modes[m];
    compliance += 1 / mode->stiffness;
    while (line + 1 < frf->count && frf->frequency[line] < mode->frequency)
      line++;
    if (2 * mode->damping_ratio * mode->frequency + frf->window_decay / MILL_PI <
        frf->frequency[line] - frf->frequency[line - 1])
      mill_result_warn(notes,
                       "The mode at %.5g Hz is narrower than the spacing of the lines, so its damping is "
                       "uncertain; measure for longer.",
                       mode->frequency);
  }
  if (fit->count > 0 && (compliance < 1 / MOST_USUAL_STIFFNESS || compliance > 1 / LEAST_USUAL_STIFFNESS))
    mill_result_warn(notes,
                     "A static stiffness of %.3g N/um is outside what tools, workpieces and machines have. "
                     "The likely cause is the unit, which was read as %s.",
                     MILL_UM / compliance, frf->unit);
  if (options->only_for_curve) return;
  if (fit->phased) warn_of_phases(fit, notes);
  if (fit->compliance_above_band > 0.25 * compliance)
    mill_result_warn(
        notes,
        "Modes above %.5g Hz give %.0f %% of the static deflection and are left out; measure to a "
        "higher frequency if form errors matter.",
        frf->frequency[fit->end - 1],
        100 * fit->compliance_above_band / (compliance + fit->compliance_above_band));
}

static enum mill_status find_modes(struct mill_frf *frf, const struct mill_fit_options *options,
                                   struct mill_band *band, struct mill_mode_fit *fit,
                                   struct mill_result *notes, struct mill_error *error) {
  MILL_TRY(mill_band_find(frf, options->from, options->to, band, notes, error));
  *fit = (struct mill_mode_fit){.first = band->first, .end = band->end};
  if (band->peak < STIFFEST || band->peak > (frf->unit_assumed ? SOFTEST_IF_ASSUMED : SOFTEST))
    return MILL_FAIL(
        error, MILL_BAD_INPUT,
        "read as %s in %s, it yields by up to %.3g um/N, which no machine does; give the %sunit, such "
        "as um/N, mm/s/N or g/N",
        frf->kind, frf->unit, band->peak / MILL_UM, frf->unit_assumed ? "" : "right ");
  MILL_TRY(fit_band(frf, band, options->modes, fit, error));
  if (fit->count == 0)
    return MILL_FAIL(error, MILL_BAD_INPUT, "found no resonance from %g to %g Hz in the %s (%s)",
                     frf->frequency[band->first], frf->frequency[band->end - 1], frf->kind, frf->unit);
  if (find_residual(frf, band, fit) > POOR)
    mill_result_warn(
        notes,
        "The modes miss the measurement by %.0f %%. Look at the plot; check the unit, the band, the "
        "number of modes, and that force and response were measured at one point.",
        100 * fit->residual);
  add_warnings(frf, options, fit, notes);
  return MILL_OK;
}

enum mill_status mill_mode_fit_band(struct mill_frf *frf, const char *name,
                                    const struct mill_fit_options *options, struct mill_band *band,
                                    struct mill_mode_fit *fit, struct mill_result *notes,
                                    struct mill_error *error) {
  struct mill_error cause;
  const enum mill_status status = find_modes(frf, options, band, fit, notes, &cause);
  return status == MILL_OK ? MILL_OK : MILL_FAIL(error, status, "%s: %s", name, cause.message);
}

enum mill_status mill_mode_fit(struct mill_frf *frf, const char *name, const struct mill_fit_options *options,
                               struct mill_mode_fit *fit, struct mill_result *notes,
                               struct mill_error *error) {
  struct mill_band band = {0};
  const enum mill_status status = mill_mode_fit_band(frf, name, options, &band, fit, notes, error);
  free(band.noise);
  return status;
}

double complex mill_fitted_mode_at(const struct mill_fitted_mode *mode, double frequency,
                                   double window_decay) {
  const double complex s = (window_decay / MILL_TURN + I * frequency) / mode->frequency;
  const double complex below = mode->stiffness * (1 + s * (2 * mode->damping_ratio + s));
  const double complex value = conj(below) / (mill_square(creal(below)) + mill_square(cimag(below)));
  return mode->phase == 0 ? value : value * (1 + s * tan(mode->phase));
}

double complex mill_mode_fit_between(const struct mill_mode_fit *fit, int along, int force, double frequency,
                                     double window_decay) {
  double complex sum = 0;
  for (const struct mill_fitted_mode *mode = fit->modes; mode < fit->modes + fit->count; mode++)
    sum +=
        mode->direction[along] * mode->direction[force] * mill_fitted_mode_at(mode, frequency, window_decay);
  return sum;
}
