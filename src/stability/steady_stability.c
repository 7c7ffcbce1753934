#include "stability/steady_stability.h"

#include <math.h>
#include <stdlib.h>

/* In a cycle of the fastest mode; and as a share of what the stock's sides need for 0.1 %. */
static const double COARSE_STEPS = 16, COARSE_SHARE = 0.5;
/* In a revolution. Among more, the fastest mode hardly shapes the cut, and down to these steps in a cycle do.
 */
static const double MANY_CYCLES = 80, FEWEST_STEPS = 8;
/* In a revolution. A faster mode rings too briefly in a steady cut to change the coefficients. A sketch of
 * the steady cut keeps its stiffness, and gives it this damping ratio. */
static const double MOST_FELT_CYCLES = 187, NO_RINGING = 0.7;
/* Of a steady cut that is only to be linearised about. */
static const double SKETCH_TOLERANCE = 0.02;
/* A table of coefficients holds means over its steps. With this many in a cycle of the fastest mode, those
 * blur the harmonics that matter by 0.3 %. Beyond a few times the usual steps, no harmonic that high matters.
 */
static const double TABLE_STEPS_PER_CYCLE = 32, USUAL_TABLE_STEPS = 240;
enum { MOST_DOUBLINGS = 2 };
/* By how much the coarsest grid may miss a multiplier's logarithm. */
static const double SMOOTH_MULTIPLIER = 0.01, ROUGH_MULTIPLIER = 0.25;
/* Of the cutter's reach. Where the stock goes on beyond it, the chips thin out to nothing. */
static const double THINNING_SIDE = 0.97;
/* A sketch is the guess for another whose depth is within this factor. */
static const double NEAR_DEPTH = 1.4;
enum { MOST_PERIODS = 150 }; /* of shooting */
/* Where the rigid chips' multiplier is above this, a period of marching leaves the steady cut altogether. */
static const double HOPELESS_MULTIPLIER = 4;
/* Of the tolerance, for the shooting. */
static const double SHOOTING_SHARE = 1.0 / 10;
/* The floats of the chips keep the shooting above this. */
static const double LEAST_MISS = 2e-6;

/* Of the fastest mode in a revolution. */
static double cycles_of(const struct mill_machining_system *system) {
  return system->model.fastest / system->cut->drive.spindle_speed;
}

int mill_coarse_steps(const struct mill_machining_system *system) {
  const double fineness = mill_clamp(pow(MILL_USUAL_TOLERANCE / system->cut->tolerance, 0.25), 0.75, 4);
  const double per_cycle =
      mill_clamp(COARSE_STEPS * MANY_CYCLES / cycles_of(system), FEWEST_STEPS, COARSE_STEPS);
  return (int)mill_max(
      mill_marcher_steps(system->engine, &system->model, per_cycle * fineness, COARSE_SHARE * fineness),
      mill_marcher_damped_steps(system->engine, &system->model));
}

int mill_table_doublings(double cycles) {
  return (int)mill_clamp(ceil(log2(TABLE_STEPS_PER_CYCLE * cycles / USUAL_TABLE_STEPS)), 0, MOST_DOUBLINGS);
}

int mill_table_steps(const struct mill_machining_system *system, int doublings, bool vibrating) {
  const int teeth = system->cut->cutter.count;
  const double per_cycle = vibrating ? FEWEST_STEPS * mill_min(1, MOST_FELT_CYCLES / cycles_of(system)) : 0;
  return (int)mill_max(mill_marcher_steps(system->engine, &system->model, per_cycle, 1),
                       teeth * ceil(ldexp(USUAL_TABLE_STEPS, doublings) / teeth));
}

enum mill_status mill_steady_multipliers(const struct mill_machining_system *system,
                                         const struct mill_steady_cut *steady, int level, bool frequency,
                                         struct mill_floquet *floquet, struct mill_error *error) {
  const double speed = system->cut->drive.spindle_speed;
  const int steps = mill_table_steps(system, mill_table_doublings(cycles_of(system)), steady) << level;
  struct mill_delay_equation equation;
  enum mill_status status =
      mill_linearise(system, &(struct mill_linearisation){steady, steps, speed}, &equation, error);
  const struct mill_floquet_problem problem = {&system->model, 1, {&equation}, {1}};
  if (status == MILL_OK)
    status = mill_floquet_solve(
        &problem,
        &(struct mill_floquet_options){speed, mill_floquet_steps(&problem, speed, level), false, frequency},
        floquet, error);
  mill_delay_equation_free(&equation);
  return status;
}

bool mill_multiplier_is_rough(const struct mill_cut *cut) {
  const struct mill_material *material = &cut->material;
  const bool rubs = !material->is_linear || material->linear.edge.tangential != 0 ||
                    material->linear.edge.radial != 0 || material->process_damping > 0;
  return rubs && cut->cutter.symmetry < cut->cutter.count &&
         mill_max(cut->stock.y_to, -cut->stock.y_from) > THINNING_SIDE * cut->reach;
}

bool mill_multiplier_is_close(double modulus, bool rough) {
  return fabs(log(modulus)) < (rough ? ROUGH_MULTIPLIER : SMOOTH_MULTIPLIER);
}

struct shooting {
  const struct mill_machining_system *system;
  struct mill_floquet *rigid;
};

static enum mill_status is_hopeless(void *context, bool *hopeless, struct mill_error *error) {
  const struct shooting *shooting = context;
  MILL_TRY(mill_steady_multipliers(shooting->system, NULL, 0, false, shooting->rigid, error));
  *hopeless = !(cabs(shooting->rigid->multipliers.values[0]) < HOPELESS_MULTIPLIER);
  return MILL_OK;
}

enum mill_status mill_steady_cut_solve(const struct mill_machining_system *system, int steps,
                                       double tolerance, const struct mill_steady_cut *guess,
                                       const struct mill_progress *progress, struct mill_steady_cut *steady,
                                       struct mill_floquet *rigid, struct mill_error *error) {
  struct shooting shooting = {system, rigid};
  const bool asks = rigid && system->cut->drive.variation == 0;
  const struct mill_steady_request request = {steps,    mill_max(SHOOTING_SHARE * tolerance, LEAST_MISS),
                                              guess,    MOST_PERIODS,
                                              progress, asks ? is_hopeless : NULL,
                                              &shooting};
  return mill_steady_cut_find(system->engine, &system->model, &request, steady, error);
}

/* The vibration is about proportional to the depth. */
static const struct mill_steady_cut *guess_from(struct mill_sketch *sketch,
                                                const struct mill_machining_system *system) {
  const double ratio = system->cut->stock.depth / sketch->depth;
  if (!sketch->steady.found || sketch->channel_count != system->model.channel_count ||
      sketch->mode_count != system->model.count || !(fabs(log(ratio)) < log(NEAR_DEPTH)))
    return NULL;
  sketch->steady.cut = system->cut;
  sketch->steady.model = &system->model;
  sketch->depth = system->cut->stock.depth;
  mill_steady_cut_magnify(&sketch->steady, ratio);
  return &sketch->steady;
}

enum mill_status mill_steady_cut_sketch(const struct mill_machining_system *system, int level,
                                        struct mill_sketch *sketch, bool *found, struct mill_error *error) {
  struct mill_machining_system slowed = *system;
  struct mill_modal_model *model = &slowed.model;
  model->fastest = mill_min(model->fastest, MOST_FELT_CYCLES * system->cut->drive.spindle_speed);
  model->modes = malloc(((size_t)model->total + 1) * sizeof *model->modes);
  if (!model->modes) return MILL_OUT_OF_MEMORY(error);
  for (int m = 0; m < model->total; m++) {
    struct mill_oscillator *mode = &model->modes[m];
    *mode = system->model.modes[m];
    if (mode->omega > model->fastest) mode->omega = model->fastest, mode->damping_ratio = NO_RINGING;
  }
  struct mill_floquet rigid;
  struct mill_steady_cut steady;
  const enum mill_status status =
      mill_steady_cut_solve(&slowed, mill_coarse_steps(&slowed) << level, ldexp(SKETCH_TOLERANCE, -level),
                            guess_from(sketch, system), NULL, &steady, &rigid, error);
  steady.model = &system->model;
  *found = steady.found;
  mill_steady_cut_free(*found ? &sketch->steady : &steady);
  if (*found)
    *sketch = (struct mill_sketch){steady, system->cut->stock.depth, model->channel_count, model->count};
  free(model->modes);
  return status;
}
