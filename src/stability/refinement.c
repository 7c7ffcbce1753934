#include "stability/refinement.h"

#include <math.h>

#include "cutting/laws/law.h"
#include "stability/steady_stability.h"

enum halving { SLICES, STEPS };
enum { MOST_SLICE_ROUNDS = 4 };

/* What a halving leaves, as shares of the change that it made to the figures, and to the path at any instant.
 * Figures may agree by chance; paths do not. Fitted to the shop cuts 0 to 399. */
static const double LEFT_OF_FIGURES = 0.4, LEFT_OF_PATH[] = {[SLICES] = 0.2, [STEPS] = 0.15};
/* At least this share of what the halving before had left. Steps converge more evenly than slices. */
static const double LEFT_OF_BEFORE[] = {[SLICES] = 0.25, [STEPS] = 0.1};
/* A change that is this share of the one before shows that halving does not help. */
static const double STALLED = 0.75;
/* Of the tolerance: for the first kind of halving; of what that leaves, for the second; and the least. */
static const double FIRST_SHARE = 0.65, SECOND_SHARE = 0.8, LEAST_SHARE = 0.3;
/* Layers of slices times steps in one period, at the usual tolerance; and the most by which a tighter one
 * raises that. */
static const double MUCH_WORK = 2e5, MOST_EXTRA_WORK = 100;
/* Shares of that work: below which there is nothing to save; from which a halving is dear; and from which
 * there is no further one. */
static const double SMALL_EFFORT = 0.02, DEAR_EFFORT = 0.1, MOST_EFFORT[] = {[SLICES] = 0.5, [STEPS] = 1};
static const double RESERVE_EFFORT = 0.2, LEAST_RESERVE_FACTOR = 0.5; /* see reserve_factor */
/* The floats of the chips are rounded alike on every grid, so no halving shows what that costs. */
static const double ROUNDING = 2e-6;
/* The shooting's own tolerance has room for the first persistence. The second is the most that counts: a mode
 * that dies more slowly is one that the cut hardly excites. */
static const double USUAL_PERSISTENCE = 2, MOST_PERSISTENCE = 20;
static const double LAW_COST = 3;      /* of a law without coefficients */
static const double USUAL_PERIODS = 6; /* of shooting, from a good guess */

struct refinement {
  struct mill_machining_system *system;
  struct mill_steady_cut *steady;
  const struct mill_progress *progress;
  double *work;
  double tolerance, persistence;
  bool sparing;     /* the grid is to be marched on for long */
  double errors[2]; /* estimated, for each halving; NaN until a finer cut has been found */
};

/* Of one period, in layers of slices times steps, over what counts as much at this tolerance. */
static double effort(const struct refinement *refinement) {
  const struct mill_steady_cut *steady = refinement->steady;
  const double much =
      MUCH_WORK * mill_clamp(MILL_USUAL_TOLERANCE / steady->cut->tolerance, 1, MOST_EXTRA_WORK);
  const double slowness = mill_max(steady->periods / USUAL_PERIODS, 1);
  const double law = steady->cut->material.law->coefficients ? 1 : LAW_COST;
  return slowness * law * steady->count * (1 + mill_engine_engaged_layers(refinement->system->engine)) / much;
}

/* Where one more halving costs little, the estimate is kept well within what is allowed. */
static double reserve_factor(const struct refinement *refinement) {
  return refinement->sparing ? 1
                             : mill_clamp(sqrt(effort(refinement) / RESERVE_EFFORT), LEAST_RESERVE_FACTOR, 1);
}

/* Leaves the refinement with the finer cut or with its own, and frees the other. */
static void choose(struct refinement *refinement, bool take, const struct mill_machining_system *finer,
                   struct mill_steady_cut *steady) {
  struct mill_machining_system *system = refinement->system;
  struct mill_engine *spare = take ? system->engine : finer->engine;
  if (spare && finer->engine != system->engine) {
    *refinement->work += mill_engine_work(spare);
    mill_engine_free(spare);
  }
  mill_steady_cut_free(take ? refinement->steady : steady);
  if (!take) return;
  *system = *finer;
  *refinement->steady = *steady;
  refinement->steady->model = &system->model;
}

/* `finer` begins as the refinement's own system. */
static enum mill_status halve(const struct refinement *refinement, enum halving kind,
                              struct mill_machining_system *finer, struct mill_steady_cut *steady,
                              struct mill_error *error) {
  if (kind == SLICES)
    MILL_TRY(
        mill_engine_create_for(finer->cut, finer->machine, finer->refinement *= 2, &finer->engine, error));
  const double tolerance = finer->cut->tolerance / mill_max(refinement->persistence / USUAL_PERSISTENCE, 1);
  return mill_steady_cut_solve(finer, refinement->steady->steps << (kind == STEPS), tolerance,
                               refinement->steady, refinement->progress, steady, NULL, error);
}

/* Halves until the error is within `allowed`, or the work too much. With `sparing`, the last halving is kept
 * only if the cut before it missed too much. */
static enum mill_status refine(struct refinement *refinement, enum halving kind, double allowed, bool sparing,
                               struct mill_error *error) {
  double *estimate = &refinement->errors[kind], before = 0;
  for (int round = 1;; round++) {
    struct mill_machining_system finer = *refinement->system;
    struct mill_steady_cut steady = {0};
    const enum mill_status status = halve(refinement, kind, &finer, &steady, error);
    if (status != MILL_OK || !steady.found) {
      choose(refinement, false, &finer, &steady);
      return status;
    }
    const double change = mill_steady_cut_difference(refinement->steady, &steady);
    const double left = mill_max(LEFT_OF_FIGURES * change,
                                 LEFT_OF_PATH[kind] * mill_steady_cut_departure(refinement->steady, &steady));
    *estimate = mill_max(left, LEFT_OF_BEFORE[kind] * before);
    const bool take = !sparing || change + *estimate > allowed;
    choose(refinement, take, &finer, &steady);
    const bool stalled = before > 0 && left > STALLED * before && effort(refinement) > DEAR_EFFORT;
    if (!take || stalled) *estimate += change;
    if (!take || stalled || *estimate <= reserve_factor(refinement) * allowed ||
        effort(refinement) >= MOST_EFFORT[kind] || (kind == SLICES && round == MOST_SLICE_ROUNDS))
      return MILL_OK;
    before = left;
  }
}

/* What one kind of halving may leave. The two errors have nothing to do with each other, so their squares
 * add. */
static double allowance(const struct refinement *refinement, enum halving kind) {
  const double tolerance = refinement->tolerance, other = refinement->errors[1 - kind];
  if (isnan(other)) return FIRST_SHARE * tolerance;
  if (other > tolerance) return other / 2;
  return mill_max(SECOND_SHARE * sqrt(tolerance * tolerance - other * other), LEAST_SHARE * tolerance);
}

/* Coarse slices blur an entry, and so hide the error of the steps. They go first, unless steps are so many
 * that they hardly need halving. */
enum mill_status mill_steady_cut_refine(struct mill_machining_system *system,
                                        const struct mill_refinement_request *request,
                                        struct mill_steady_cut *steady, double *estimate, double *work,
                                        struct mill_error *error) {
  const bool sparing = request->sparing;
  const double persistence = mill_min(request->persistence, MOST_PERSISTENCE);
  struct refinement refinement = {system,      steady,  request->progress, work, request->tolerance,
                                  persistence, sparing, {NAN, NAN}};
  const bool dear = effort(&refinement) > DEAR_EFFORT;
  const enum halving first = dear ? STEPS : SLICES, second = dear ? SLICES : STEPS;
  MILL_TRY(refine(&refinement, first, allowance(&refinement, first),
                  sparing || effort(&refinement) > SMALL_EFFORT, error));
  MILL_TRY(refine(&refinement, second, allowance(&refinement, second), sparing || dear, error));
  *estimate = hypot(refinement.errors[SLICES], refinement.errors[STEPS]) +
              mill_max(persistence * steady->miss, ROUNDING);
  return MILL_OK;
}

/* For a rigid cut: the share of the tolerance that is sought, and of a halving's change that it leaves. */
static const double RIGID_SHARE = 0.4, LEFT_OF_RIGID = 0.55;
enum { MOST_RIGID_ROUNDS = 3 };

/* Twice the mean miss of the force, over its greatest size: at the few angles where a jump is being crossed,
 * the miss says nothing of the figures. */
static double rigid_difference(struct mill_engine *coarse, struct mill_engine *fine) {
  enum { SAMPLES = 233 };
  const struct mill_cut *cut = mill_engine_cut(fine);
  double miss = 0, greatest = 0;
  int cutting = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const double time = mill_drive_time(&cut->drive, MILL_TURN * (i + 0.5) / SAMPLES / cut->cutter.symmetry);
    struct mill_load a, b;
    mill_engine_load(coarse, time, NULL, &a, NULL);
    mill_engine_load(fine, time, NULL, &b, NULL);
    double worst = 0;
    for (int axis = 0; axis < MILL_AXES; axis++) {
      worst = mill_max(worst, fabs(a.force[axis] - b.force[axis]));
      greatest = mill_max(greatest, fabs(b.force[axis]));
    }
    miss += worst;
    cutting += b.area > 0;
  }
  return greatest > 0 && cutting > 0 ? 2 * miss / cutting / greatest : 0;
}

enum mill_status mill_rigid_cut_refine(struct mill_machining_system *system, double *estimate, double *work,
                                       struct mill_error *error) {
  *estimate = HUGE_VAL;
  for (int round = 0; round < MOST_RIGID_ROUNDS; round++) {
    if (*estimate <= RIGID_SHARE * system->cut->tolerance) break;
    struct mill_engine *finer;
    MILL_TRY(mill_engine_create_for(system->cut, system->machine, system->refinement *= 2, &finer, error));
    *estimate = LEFT_OF_RIGID * rigid_difference(system->engine, finer);
    *work += mill_engine_work(system->engine);
    mill_engine_free(system->engine);
    system->engine = finer;
  }
  return MILL_OK;
}
