/* The methods `impulse` and `periodic`. Both march the modes' exact flow over a stored surface, with one
 * impulse of force in each even step. The first starts from rest; the second on the steady cut, which it only
 * has to record. */
#include <math.h>
#include <stdlib.h>

#include "dynamics/simulation.h"

/* Nodes of the history in each cycle of the fastest mode, at a tolerance of 0.1 %. Where the force jumps,
 * their curves miss by about 0.05 % of what the jump sets ringing. */
static const double RECORDS_PER_CYCLE = 20;
/* Steps between two questions whether to go on. */
enum { STEPS_PER_REPORT = 1 << 15 };
/* The factor by which the wait between two renewals of the surface grows. */
enum { RENEWAL_PATIENCE = 4 };

struct stepper {
  struct mill_simulation *simulation;
  struct mill_marcher marcher;
  bool renewed;                    /* the surface has been, since the cut last began to repeat */
  long recorded;                   /* revolutions in a row, up to now, that the history holds whole */
  long renewal_wait, next_renewal; /* revolutions: see forget_the_start */
  int stride;                      /* of the nodes that are recorded */
};

static void free_stepper(void *context) {
  struct stepper *stepper = context;
  mill_marcher_free(&stepper->marcher);
  free(stepper);
}

static enum mill_status create(struct mill_simulation *simulation, void **made, struct mill_error *error) {
  const struct mill_modal_model *model = simulation->structure.model;
  struct stepper *stepper = *made = calloc(1, sizeof *stepper);
  if (!stepper) return MILL_OUT_OF_MEMORY(error);
  stepper->simulation = simulation;
  const int steps = simulation->def.steps;
  MILL_TRY(mill_marcher_init(&stepper->marcher, simulation->engine, model, steps, false, error));
  const double fineness = mill_max(sqrt(MILL_USUAL_TOLERANCE / simulation->cut->tolerance), 1);
  const int records = (int)mill_max(
      mill_marcher_steps(simulation->engine, model, RECORDS_PER_CYCLE * fineness, 0.5 * fineness),
      mill_marcher_damped_steps(simulation->engine, model));
  /* A mode without mass follows every kink of the force, so no node is left out. */
  for (stepper->stride = 1;
       !model->compliance && steps % (2 * stepper->stride) == 0 && steps >= 2 * stepper->stride * records;)
    stepper->stride *= 2;
  if (simulation->def.method == MILL_METHOD_PERIODIC)
    mill_steady_cut_resume(simulation->def.steady, &stepper->marcher);
  else
    mill_marcher_begin(&stepper->marcher, NULL, false);
  return MILL_OK;
}

static enum mill_status record(struct stepper *stepper, struct mill_error *error) {
  const struct mill_marcher *marcher = &stepper->marcher;
  return mill_structure_record(&stepper->simulation->structure, marcher->time, marcher->state, marcher->force,
                               marcher->grid.weight, NULL, error);
}

static void cut_next(struct stepper *stepper) {
  const struct mill_start *start = &stepper->simulation->def.start;
  stepper->marcher.share = mill_start_share(start, stepper->marcher.next_time);
  mill_marcher_cut(&stepper->marcher);
}

/* The state before node 0's impulse that is rest in the middle of it. */
static enum mill_status start_at_rest(struct stepper *stepper, struct mill_error *error) {
  struct mill_marcher *marcher = &stepper->marcher;
  mill_modal_centre_state(marcher->model, marcher->grid.weight, marcher->force, -1, marcher->state);
  return record(stepper, error);
}

/* Where the feed runs along the edge, circular paths never wear away a scar that the start has left, though
 * true ones soon would. Once the cut repeats, the surface is therefore laid down from the last period alone.
 * That jolts the cut a little, so each renewal waits longer, or they would keep up a vibration of their own.
 */
static void forget_the_start(struct stepper *stepper) {
  struct mill_simulation *simulation = stepper->simulation;
  const bool repeats = simulation->horizon <= MILL_TURN;
  if (!repeats) stepper->renewed = false;
  if (!repeats || stepper->renewed || stepper->recorded < 2 ||
      simulation->revolutions < stepper->next_renewal || simulation->def.method != MILL_METHOD_IMPULSE ||
      !simulation->cut->regeneration)
    return;
  const struct mill_motion motion = mill_simulation_motion(simulation, 2);
  const struct mill_vibration vibration = mill_motion_vibration(&motion, motion.to);
  mill_stored_surface_renew(stepper->marcher.surface, &vibration);
  stepper->renewed = true;
  stepper->renewal_wait = RENEWAL_PATIENCE * (stepper->renewal_wait + 1);
  stepper->next_renewal = simulation->revolutions + stepper->renewal_wait;
}

static enum mill_status revolution(void *context, struct mill_error *error) {
  struct stepper *stepper = context;
  struct mill_marcher *marcher = &stepper->marcher;
  const struct mill_simulation *simulation = stepper->simulation;
  const struct mill_start *start = &simulation->def.start;
  forget_the_start(stepper);
  stepper->recorded = simulation->unrecorded ? 0 : stepper->recorded + 1;
  struct mill_load *next_load = simulation->loads;
  const int load_stride = next_load ? marcher->steps / simulation->def.kept_loads : 0;
  if (next_load) *next_load = next_load[simulation->def.kept_loads];
  if (simulation->revolutions == 0) {
    marcher->total = next_load;
    cut_next(stepper);
    MILL_TRY(simulation->def.method == MILL_METHOD_PERIODIC ? record(stepper, error)
                                                            : start_at_rest(stepper, error));
  }
  if (simulation->revolutions == start->perturbation_revolution && start->disturbance > 0) {
    for (int m = 0; m < marcher->model->count; m++)
      marcher->state[2 * m + 1] += start->disturbance;
    MILL_TRY(record(stepper, error));
  }
  for (int i = 1, load_node = load_stride; i <= marcher->steps; i++) {
    marcher->total = i == load_node ? ++next_load : NULL;
    if (i == load_node) load_node += load_stride;
    mill_marcher_swing(marcher);
    cut_next(stepper);
    if (simulation->unrecorded ? i == marcher->steps : (i & (stepper->stride - 1)) == 0)
      MILL_TRY(record(stepper, error));
    if (i % STEPS_PER_REPORT == 0) MILL_TRY(mill_simulation_progress(simulation, marcher->time, error));
  }
  return MILL_OK;
}

static const double *state(void *context) {
  return ((struct stepper *)context)->marcher.state;
}

const struct mill_method mill_method_impulse = {create, revolution, state, free_stepper};
const struct mill_method mill_method_periodic = {create, revolution, state, free_stepper};
