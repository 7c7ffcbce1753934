#include "analysis/steady_loads.h"

#include <math.h>
#include <string.h>

/* Slices are first tried this much finer. An extreme at a kink converges only in proportion to them, and the
 * change then is about all of its error. */
static const double FINER = 4;
/* Of the tolerance: what may be left; and a change at one instant that calls for a new search, since it may
 * be greater at another. */
static const double ALLOWED_SHARE = 0.7, SUSPECT_SHARE = 0.35;
/* The finer engine has at most so many layers in the cut at once, and so many times the slices of the usual
 * tolerance. Finer ones at the tip of an arc are too flat for a displacement along Z. */
static const double MOST_LAYERS = 150, MOST_REFINEMENT = 64;

static double greatest_force(const struct mill_statistic *loads) {
  double force = 0;
  for (int axis = 0; axis < MILL_AXES; axis++)
    force = mill_max(force, mill_max(loads[axis].high, -loads[axis].low));
  return force;
}

static double change_at(struct mill_engine *engine, const struct mill_motion *motion, int axis, double time,
                        double force) {
  const struct mill_vibration vibration = mill_motion_vibration(motion, time);
  struct mill_load load;
  mill_engine_load(engine, time, motion->history ? &vibration : NULL, &load, NULL);
  return fabs(load.force[axis] - force);
}

/* An extreme of 0 is that of a cutter in the air. */
static double change_of_extremes(struct mill_engine *engine, const struct mill_motion *motion,
                                 const struct mill_statistic *loads) {
  double change = 0;
  for (int axis = 0; axis < MILL_AXES; axis++) {
    const struct mill_statistic *force = &loads[axis];
    if (force->low != 0)
      change = mill_max(change, change_at(engine, motion, axis, force->time_of_low, force->low));
    if (force->high != 0)
      change = mill_max(change, change_at(engine, motion, axis, force->time_of_high, force->high));
  }
  return change;
}

/* Takes the finer engine's loads if its extremes differ. Otherwise `*done` is set. */
static enum mill_status try_finer(struct mill_engine *finer, const struct mill_motion *motion,
                                  struct mill_statistic *loads, double *estimate, bool *done,
                                  struct mill_error *error) {
  const double force = greatest_force(loads), tolerance = mill_engine_cut(finer)->tolerance;
  *estimate = force > 0 ? change_of_extremes(finer, motion, loads) / force : 0;
  *done = *estimate <= SUSPECT_SHARE * tolerance;
  if (*done) return MILL_OK;
  struct mill_statistic coarse[MILL_LOADS];
  memcpy(coarse, loads, sizeof coarse);
  MILL_TRY(mill_statistics_of_cutter(finer, motion, loads, error));
  double change = 0;
  for (int axis = 0; axis < MILL_AXES; axis++)
    change = mill_max(change, mill_max(fabs(loads[axis].low - coarse[axis].low),
                                       fabs(loads[axis].high - coarse[axis].high)));
  *estimate = change / force / (FINER - 1);
  *done = *estimate <= ALLOWED_SHARE * tolerance;
  return MILL_OK;
}

enum mill_status mill_steady_loads_find(const struct mill_machining_system *system,
                                        const struct mill_motion *motion,
                                        struct mill_statistic loads[MILL_LOADS], double *estimate,
                                        double *work, struct mill_error *error) {
  MILL_TRY(mill_statistics_of_cutter(system->engine, motion, loads, error));
  const double most =
      mill_min(MOST_LAYERS / mill_engine_engaged_layers(system->engine),
               MOST_REFINEMENT / system->refinement * sqrt(system->cut->tolerance / MILL_USUAL_TOLERANCE));
  bool done = false;
  *estimate = 0;
  for (int round = 1; !done && pow(FINER, round) <= most; round++) {
    struct mill_engine *finer;
    MILL_TRY(mill_engine_create_for(system->cut, system->machine, pow(FINER, round) * system->refinement,
                                    &finer, error));
    const enum mill_status status = try_finer(finer, motion, loads, estimate, &done, error);
    *work += mill_engine_work(finer);
    mill_engine_free(finer);
    MILL_TRY(status);
  }
  return MILL_OK;
}
