/* Chooses the walks that find a limit: about the chips of a rigid machine, which are cheap, and about those
 * that the forced vibration leaves. */
#include "stability/limit_search.h"

#include <math.h>
#include <string.h>

#include "stability/verdict.h"

const char *const mill_instability_names[] = {"none", "hopf", "period_doubling", "fold", "unresolved", NULL};

/* Relative distances between the limits about rigid and about vibrating chips. */
static const double SAME_LIMIT = 0.01, OTHER_LIMIT = 0.04;
/* See pass_harmless_islands. The first two are shares of the depth, and the third of the rigid limit. */
static const double ISLAND_STEP = 0.05, NEAR_END = 0.01, FAR_BELOW = 0.9, WEAK_MULTIPLIER = 1.3;
enum { MOST_ISLAND_STEPS = 10 };
/* The forced vibration of unlike teeth is searched for islands from this share of the rigid limit. Where that
 * is dear, it is searched from the second, and only if the multiplier is rough. */
static const double LOWEST_ISLAND = 0.4, LOWEST_DEAR_ISLAND = 0.8;

enum mill_status mill_search_floquet(const struct mill_search *search, double value, int level,
                                     bool frequency, struct mill_floquet *floquet, bool *unsettled,
                                     struct mill_error *error) {
  MILL_TRY(mill_progress_report(search->progress, 0, 0, error));
  const double speed = search->rpm * MILL_RPM;
  struct mill_linearised linearised;
  enum mill_status status = mill_linearisation_cache_get(
      search->cache, &(struct mill_linearised_at){search->rpm, value, search->steady, level, search->sketch},
      &linearised, error);
  if (status == MILL_OK) {
    const struct mill_floquet_options options = {speed, mill_floquet_steps(&linearised.problem, speed, level),
                                                 search->averaged, frequency};
    status = mill_floquet_solve(&linearised.problem, &options, floquet, error);
  }
  *unsettled = linearised.unsettled;
  mill_linearised_free(&linearised);
  return status;
}

/* A steady cut that is not found is not known to be stable. */
static enum mill_status find_modulus(const struct mill_search *search, double value, int level,
                                     double *modulus, struct mill_error *error) {
  struct mill_floquet floquet;
  bool unsettled = false;
  *modulus = NAN;
  if (search->rpm < search->request->least_rpm) return MILL_OK;
  MILL_TRY(mill_search_floquet(search, value, level, false, &floquet, &unsettled, error));
  const double found = mill_floquet_modulus(&floquet);
  if (mill_floquet_is_sound(&floquet) && (!unsettled || found >= 1)) *modulus = found;
  return MILL_OK;
}

static struct mill_search about(const struct mill_search *search, enum mill_steady_chips steady) {
  struct mill_search changed = *search;
  if (search->steady == MILL_STEADY_CAUTIOUS) changed.steady = steady;
  return changed;
}

enum mill_status mill_search_multiplier(const struct mill_search *search, double value, double *modulus,
                                        struct mill_error *error) {
  const struct mill_search vibrating = about(search, MILL_STEADY_VIBRATING);
  MILL_TRY(find_modulus(&vibrating, value, 0, modulus, error));
  /* A map has too many points for more. A finer grid may also find a steady cut that this one did not. */
  const bool own = isnan(value);
  return mill_multiplier_is_close(*modulus, own && search->request->rough_multiplier) ||
                 (own && isnan(*modulus))
             ? find_modulus(&vibrating, value, 1, modulus, error)
             : MILL_OK;
}

enum mill_status mill_runs_stable(const struct mill_chart_request *request, double rpm, double value,
                                  const struct mill_progress *progress, bool *stable,
                                  struct mill_error *error) {
  struct mill_cut cut;
  struct mill_machine machine;
  enum mill_stability stability = MILL_CHATTER;
  MILL_TRY(request->make_cut(request->context, rpm, value, &cut, &machine, error));
  const enum mill_status status = mill_cut_verdict(&cut, &machine, progress, &stability, error);
  mill_machine_free(&machine);
  mill_cut_free(&cut);
  *stable = stability == MILL_STABLE;
  return status;
}

static double share_of(const struct mill_chart_request *request, double value) {
  return (value - request->from) / (request->to - request->from);
}

/* The stable pockets beyond are those of rigid chips, and count only while the two cuts are much alike. */
static void take_if_earlier(const struct mill_chart_request *request, double share, struct mill_limit other,
                            struct mill_limit *limit) {
  const double shift = share_of(request, other.crossings[0]) - share;
  if (other.kind == MILL_INSTABILITY_NONE || shift > 0) return;
  if (-shift < OTHER_LIMIT * mill_chart_magnitude(request, share))
    memcpy(other.crossings + 1, limit->crossings + 1, sizeof other.crossings - sizeof *other.crossings);
  *limit = other;
}

/* Whether the vibrating cut is still stable well beyond the rigid limit. */
static enum mill_status note_understated(const struct mill_search *vibrating, double share,
                                         struct mill_limit *limit, struct mill_error *error) {
  const double beyond = share + OTHER_LIMIT * mill_chart_magnitude(vibrating->request, share);
  double modulus = NAN;
  if (beyond <= 1)
    MILL_TRY(find_modulus(vibrating, mill_chart_value(vibrating->request, beyond), 0, &modulus, error));
  limit->understated = modulus < 1;
  return MILL_OK;
}

/* Whether the cut runs stable in the first step through an island, which begins at the share `start`. An
 * island's ends say least about it, so this is tried in the middle of the step if that is unstable. */
static enum mill_status enters_harmlessly(const struct mill_search *vibrating, double start, bool *stable,
                                          struct mill_error *error) {
  const struct mill_chart_request *request = vibrating->request;
  const double middle = mill_chart_value(request, start * (1 + ISLAND_STEP / 2));
  double modulus;
  MILL_TRY(find_modulus(vibrating, middle, 0, &modulus, error));
  return mill_runs_stable(request, vibrating->rpm,
                          modulus < 1 ? mill_chart_value(request, start * (1 + NEAR_END)) : middle,
                          vibrating->progress, stable, error);
}

/* Edge forces raise weak islands whose vibration stops growing at about a micrometre. Far below the rigid
 * limit, an island is passed if the cut runs stable all the way through it. */
static enum mill_status pass_harmless_islands(const struct mill_search *vibrating, struct mill_limit *limit,
                                              bool *passed, struct mill_error *error) {
  const struct mill_chart_request *request = vibrating->request;
  double share = share_of(request, limit->crossings[0]);
  bool entering = true;
  for (int steps = 0; steps < MOST_ISLAND_STEPS && limit->kind != MILL_INSTABILITY_NONE; steps++) {
    const double start = share;
    share *= 1 + ISLAND_STEP;
    if (!(share < FAR_BELOW * vibrating->ceiling)) break;
    const double value = mill_chart_value(request, share);
    double modulus;
    MILL_TRY(find_modulus(vibrating, value, 0, &modulus, error));
    if (modulus > WEAK_MULTIPLIER) break;
    const bool beyond = modulus < 1;
    bool stable = true;
    if (entering) MILL_TRY(enters_harmlessly(vibrating, start, &stable, error));
    if (stable && !beyond)
      MILL_TRY(mill_runs_stable(request, vibrating->rpm, value, vibrating->progress, &stable, error));
    if (!stable) break;
    entering = beyond;
    if (!beyond) continue;
    *passed = true;
    MILL_TRY(mill_limit_walk(vibrating, share, limit, error));
    share = mill_max(share, share_of(request, limit->crossings[0]));
  }
  return MILL_OK;
}

/* One look at the vibrating cut, just short of the rigid limit, mostly spares a second walk. */
static enum mill_status take_earlier(const struct mill_search *search, struct mill_limit *limit,
                                     struct mill_error *error) {
  const struct mill_chart_request *request = search->request;
  const bool crosses = limit->kind != MILL_INSTABILITY_NONE;
  const double share = crosses               ? share_of(request, limit->crossings[0])
                       : search->ceiling > 0 ? search->ceiling
                                             : 1;
  struct mill_search vibrating = about(search, MILL_STEADY_VIBRATING);
  vibrating.islands = false;
  vibrating.ceiling = crosses ? share - SAME_LIMIT * mill_chart_magnitude(request, share) : share;
  if (vibrating.ceiling <= 0) return MILL_OK;
  const bool dear = mill_search_is_smooth(search) || mill_search_is_dear(search);
  const bool islands = request->varies_depth && search->ceiling == 0 &&
                       (dear ? request->rough_multiplier && crosses : request->unlike_teeth);
  const double lowest = dear ? LOWEST_DEAR_ISLAND : LOWEST_ISLAND;
  struct mill_limit other;
  MILL_TRY(mill_limit_walk(&vibrating, (islands ? lowest : 1) * vibrating.ceiling, &other, error));
  bool passed = false;
  if (request->varies_depth && !search->rough && !mill_search_is_dear(search) &&
      other.kind != MILL_INSTABILITY_UNRESOLVED)
    MILL_TRY(pass_harmless_islands(&vibrating, &other, &passed, error));
  take_if_earlier(request, share, other, limit);
  limit->weak_islands = passed;
  if (!crosses || search->rough || other.kind != MILL_INSTABILITY_NONE ||
      other.last_modulus > 1 - 2 * SAME_LIMIT * limit->slope)
    return MILL_OK;
  return note_understated(&vibrating, share, limit, error);
}

/* A walk may step over a thin island. The case's own cut is judged as well, and the two must agree. */
static enum mill_status keep_below_own_cut(const struct mill_search *search, struct mill_limit *limit,
                                           struct mill_error *error) {
  const struct mill_chart_request *request = search->request;
  const double own = share_of(request, request->own);
  const double share = limit->kind == MILL_INSTABILITY_NONE ? 1 : share_of(request, limit->crossings[0]);
  if (!search->own_unstable || !(own > 0 && own < share)) return MILL_OK;
  struct mill_search vibrating = about(search, MILL_STEADY_VIBRATING);
  struct mill_limit other;
  vibrating.islands = false;
  vibrating.ceiling = own;
  MILL_TRY(mill_limit_walk(&vibrating, own, &other, error));
  take_if_earlier(request, share, other, limit);
  return MILL_OK;
}

static enum mill_status find_limit(const struct mill_search *search, struct mill_limit *limit,
                                   struct mill_error *error) {
  const struct mill_search rigid = about(search, MILL_STEADY_RIGID);
  const bool starts_near = mill_search_is_smooth(search) || (search->rough && mill_search_is_dear(search));
  MILL_TRY(mill_limit_walk(&rigid, starts_near ? search->expected : 0, limit, error));
  if (limit->kind == MILL_INSTABILITY_UNRESOLVED) return MILL_OK;
  if (search->steady == MILL_STEADY_CAUTIOUS) MILL_TRY(take_earlier(search, limit, error));
  return keep_below_own_cut(search, limit, error);
}

enum mill_status mill_search_limit(const struct mill_search *search, struct mill_limit *limit,
                                   struct mill_error *error) {
  struct mill_sketch sketch = {0};
  struct mill_search own = *search;
  if (search->request->varies_depth) own.sketch = &sketch;
  const enum mill_status status = find_limit(&own, limit, error);
  mill_steady_cut_free(&sketch.steady);
  return status;
}
