/* The method `cvode`: the Adams method with control of its error, from one entry or exit to the next. Its
 * chips come from the recorded past at the very time of each step, so it shares no grid with the other
 * methods. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dynamics/cvode.h"
#include "dynamics/simulation.h"

/* Errors add up for as long as a mode rings, so a step's goes by the damping ratio, within these bounds. The
 * share of it, and the power of the tolerance, are those at which the figures keep to the tolerance. */
static const double LEAST_DAMPING = 1e-3, MOST_DAMPING = 0.05, ERROR_SHARE = 0.4, TOLERANCE_POWER = 1.25;
/* The bounds of the past leave this share of their range for the step at hand. The allowed errors are set
 * anew when the vibration has grown by this factor. */
static const double BOUND_ROOM = 0.1, NOTABLE_GROWTH = 1.5;
/* Of the even steps that resolve the stock, the share that CVODE takes at least. */
static const double LEAST_STEP_SHARE = 0.1;
/* Below this tolerance, orders above 5 pay. */
static const double HIGH_ORDER_TOLERANCE = 3e-4;
/* A jump in the load that costs more than this many allowed errors in one step restarts the solver. Below it,
 * the rejected steps are cheaper than building up the order again. */
static const double RESTART_JUMP = 30;
/* The force that holds the modes without mass is solved to this share of the tolerance. */
static const double LOOP_SHARE = 0.01;

struct stepper {
  struct mill_simulation *simulation;
  const struct mill_cut *cut;
  struct mill_structure *structure;
  const struct mill_modal_model *model;
  struct mill_solver *solver;
  double *state;                             /* the solver's */
  double *allowed_errors;                    /* [oscillators] */
  double *deflections;                       /* [oscillators], static, under the load that was found last */
  double *before_jump;                       /* [oscillators], the deflections before a jump in the load */
  struct mill_free_response *free_responses; /* [oscillators], over one step out of the cut */
  double force[MILL_MAX_CHANNELS];           /* that was found last */
  struct mill_load_loop loop;
  double fastest;    /* of the oscillators, rad/s */
  double accuracy;   /* the tolerance, less what the further steps of a tighter one use up */
  double coast_step; /* s */
  bool restart;      /* the solver's past steps no longer lead up to the state */
  const struct mill_span *span;
  struct mill_vibration vibration; /* where the solver is trying the load */
  double time;                     /* of that */
  struct mill_field low, high;     /* bounds on all the past that is searched */
  unsigned steps;
};

/* ---- The equations */

/* A delay may be shorter than a step. */
static void displacement_at(const void *context, double time, struct mill_field *displacement) {
  const struct stepper *stepper = context;
  const struct mill_field_history *body = &stepper->structure->body;
  if (time <= mill_delay_history_last(body->of)->time) {
    mill_field_history_at(body, time, displacement);
    return;
  }
  for (int curve = 0; curve < body->count; curve++) {
    struct mill_history_node ahead = {.time = stepper->time};
    memcpy(ahead.displacement, stepper->vibration.now.of[curve], sizeof ahead.displacement);
    memcpy(ahead.velocity, stepper->vibration.velocity.of[curve], sizeof ahead.velocity);
    mill_delay_history_or_ahead(&body->of[curve], &ahead, time, displacement->of[curve]);
  }
}

static void retreat(const void *context, int tooth, double time, double retreats[MILL_RETREATS]) {
  mill_tooth_states_retreat(&((const struct stepper *)context)->structure->teeth, tooth, time, retreats);
}

static void find_force(struct stepper *stepper, const double *state, double share) {
  const struct mill_modal_model *model = stepper->model;
  const double time = mill_span_inside(stepper->span, stepper->cut->drive.spindle_speed, stepper->time);
  double swing[MILL_MAX_CHANNELS], speed[MILL_MAX_CHANNELS], guess[MILL_MAX_CHANNELS];
  mill_modal_motion(model, state, swing, speed);
  mill_channels_to_field(model, speed, &stepper->vibration.velocity);
  memcpy(guess, stepper->force, sizeof guess);
  do {
    double moved[MILL_MAX_CHANNELS] = {0};
    if (model->compliance) mill_channels_multiply(model->channel_count, model->compliance, guess, moved);
    for (int c = 0; c < model->channel_count; c++)
      moved[c] += swing[c];
    mill_channels_to_field(model, moved, &stepper->vibration.now);
    struct mill_field forcing;
    mill_engine_forcing(stepper->simulation->engine, time, &stepper->vibration, &forcing,
                        stepper->structure->teeth.loads);
    if (model->unbalance > 0) mill_modal_add_unbalance(model, stepper->cut, stepper->time, &forcing);
    mill_field_to_channels(model, &forcing, stepper->force);
    for (int c = 0; c < model->channel_count; c++)
      stepper->force[c] *= share;
  } while (model->compliance && stepper->cut->regeneration &&
           mill_load_loop_improve(&stepper->loop, stepper->force, guess));
}

static void modal_forcing(void *context, double time, const double *state, double *deflections) {
  struct stepper *stepper = context;
  const struct mill_modal_model *model = stepper->model;
  struct mill_tooth_states *teeth = &stepper->structure->teeth;
  const double *own = state + 2 * (size_t)model->count,
               share = mill_start_share(&stepper->simulation->def.start, time);
  stepper->time = time;
  mill_tooth_states_try(teeth, time, own);
  find_force(stepper, state, share);
  memset(deflections, 0, (size_t)model->count * sizeof *deflections);
  for (const struct mill_participation *part = model->shares; part < model->shares + model->moving_shares;
       part++)
    deflections[part->mode] +=
        part->weight * stepper->force[part->channel] / model->modes[part->mode].stiffness;
  mill_tooth_states_forcing(teeth, time, share, own, deflections + model->count);
}

/* ---- Steps */

/* Errors add up over the time constant of a mode, so a lightly damped one is allowed less in each step. */
static void set_allowed_errors(struct stepper *stepper) {
  const struct mill_modal_model *model = stepper->model;
  const struct mill_simulation *simulation = stepper->simulation;
  double *allowed = stepper->allowed_errors;
  for (int m = 0; m < stepper->structure->count; m++)
    allowed[m] = m < model->count
                     ? 1
                     : simulation->size[mill_tooth_states_axis(&stepper->structure->teeth, m - model->count)];
  for (const struct mill_participation *part = model->shares; part < model->shares + model->moving_shares;
       part++)
    allowed[part->mode] = mill_min(
        allowed[part->mode], simulation->size[model->channels[part->channel].axis] / fabs(part->weight));
  for (int m = 0; m < stepper->structure->count; m++)
    allowed[m] *= stepper->accuracy * simulation->error_factor * ERROR_SHARE *
                  mill_clamp(stepper->structure->oscillators[m].damping_ratio, LEAST_DAMPING, MOST_DAMPING);
  /* Under a nearly constant force the vibration is tiny, and steps must not chase the rounding of the chips.
   */
  for (const struct mill_participation *part = model->shares; part < model->shares + model->moving_shares;
       part++) {
    const struct mill_channel *channel = &model->channels[part->channel];
    const double low = simulation->low.of[channel->curve][channel->axis],
                 high = simulation->high.of[channel->curve][channel->axis];
    const double lasting = mill_max(mill_max(low, -high), 0);
    allowed[part->mode] = mill_max(allowed[part->mode], 8 * FLT_EPSILON * lasting * fabs(part->weight));
  }
}

/* As the vibration grows within a revolution, so do the bounds of the past and the errors that are allowed.
 */
static void follow_size(struct stepper *stepper) {
  const struct mill_structure *structure = stepper->structure;
  struct mill_simulation *simulation = stepper->simulation;
  for (int axis = 0; axis < MILL_AXES; axis++) {
    double size = structure->teeth.greatest[axis];
    for (int curve = 0; curve < structure->body.count; curve++) {
      const double low = structure->low.of[curve][axis], high = structure->high.of[curve][axis];
      stepper->low.of[curve][axis] =
          mill_min(simulation->low.of[curve][axis], low - BOUND_ROOM * (high - low));
      stepper->high.of[curve][axis] =
          mill_max(simulation->high.of[curve][axis], high + BOUND_ROOM * (high - low));
      size += high - low;
    }
    if (size <= NOTABLE_GROWTH * simulation->size[axis]) continue;
    simulation->size[axis] = size;
    set_allowed_errors(stepper);
  }
}

static enum mill_status record(struct stepper *stepper, double time, struct mill_error *error) {
  MILL_TRY(mill_structure_record(stepper->structure, time, stepper->state, stepper->force, 0,
                                 stepper->deflections + stepper->model->count, error));
  follow_size(stepper);
  return MILL_OK;
}

/* While no tooth cuts, the modes vibrate freely, which has a closed form. */
static enum mill_status coast(struct stepper *stepper, struct mill_error *error) {
  const struct mill_span *span = stepper->span;
  const struct mill_structure *structure = stepper->structure;
  const long steps = 1 + (long)((span->to - span->from) / stepper->coast_step);
  const double step = (span->to - span->from) / (double)steps;
  for (int m = 0; m < structure->count; m++) {
    stepper->free_responses[m] =
        mill_free_response_of(structure->oscillators[m].omega, structure->oscillators[m].damping_ratio, step);
    stepper->deflections[m] = 0;
  }
  memset(stepper->force, 0, sizeof stepper->force);
  stepper->restart = true;
  MILL_TRY(record(stepper, span->from, error));
  for (long i = 1; i <= steps; i++) {
    for (size_t m = 0; m < (size_t)structure->count; m++)
      mill_free_response_apply(&stepper->free_responses[m], stepper->state + 2 * m);
    MILL_TRY(record(stepper, i < steps ? span->from + (double)i * step : span->to, error));
  }
  return MILL_OK;
}

/* Records the load beyond a sudden entry or exit. Only a large jump is worth a restart of CVODE. */
static enum mill_status cross_jump(struct stepper *stepper, struct mill_error *error) {
  const struct mill_structure *structure = stepper->structure;
  const struct mill_history_node *last = mill_delay_history_last(structure->body.of);
  memcpy(stepper->before_jump, stepper->deflections, (size_t)structure->count * sizeof *stepper->before_jump);
  modal_forcing(stepper, last->time, stepper->state, stepper->deflections);
  for (int m = 0; m < structure->count; m++) {
    const double kick = (stepper->deflections[m] - stepper->before_jump[m]) *
                        structure->oscillators[m].omega * (last->time - last[-1].time);
    stepper->restart |= fabs(kick) > RESTART_JUMP * stepper->allowed_errors[m];
  }
  return stepper->restart ? MILL_OK : record(stepper, last->time, error);
}

static enum mill_status integrate(struct stepper *stepper, struct mill_error *error) {
  const struct mill_span *span = stepper->span;
  double time = span->from;
  double *own = stepper->state + 2 * (size_t)stepper->model->count;
  if (span->abrupt && !stepper->restart) MILL_TRY(cross_jump(stepper, error));
  while (time < span->to) {
    if (mill_tooth_states_stop(&stepper->structure->teeth, own) || stepper->restart) {
      modal_forcing(stepper, time, stepper->state, stepper->deflections);
      MILL_TRY(record(stepper, time, error));
      MILL_TRY(mill_solver_restart(stepper->solver, time, error));
      stepper->restart = false;
    }
    if (++stepper->steps % 1024 == 0) MILL_TRY(mill_simulation_progress(stepper->simulation, time, error));
    MILL_TRY(mill_solver_step(stepper->solver, span->to, &time, error));
    MILL_TRY(record(stepper, time, error));
  }
  return MILL_OK;
}

static enum mill_status revolution(void *context, struct mill_error *error) {
  struct stepper *stepper = context;
  const struct mill_simulation *simulation = stepper->simulation;
  const struct mill_start *start = &simulation->def.start;
  const struct mill_span *spans = NULL;
  int count = 0;
  MILL_TRY(
      mill_engine_spans(simulation->engine, MILL_ALL_TEETH, simulation->revolutions, &spans, &count, error));
  stepper->vibration.horizon = simulation->horizon;
  follow_size(stepper);
  set_allowed_errors(stepper);
  if (simulation->revolutions == start->perturbation_revolution && start->disturbance > 0) {
    for (int m = 0; m < stepper->model->count; m++)
      stepper->state[2 * m + 1] += start->disturbance;
    stepper->restart = true;
  }
  const bool always_loaded = stepper->structure->teeth.count > 0 || stepper->model->unbalance > 0;
  for (stepper->span = spans; stepper->span < spans + count; stepper->span++)
    MILL_TRY(stepper->span->cutting || always_loaded ? integrate(stepper, error) : coast(stepper, error));
  return MILL_OK;
}

static enum mill_status set_up(struct stepper *stepper, struct mill_error *error) {
  const struct mill_structure *structure = stepper->structure;
  const struct mill_cut *cut = stepper->cut;
  const size_t count = (size_t)structure->count;
  stepper->allowed_errors = calloc(3 * count, sizeof *stepper->allowed_errors);
  stepper->free_responses = calloc(count, sizeof *stepper->free_responses);
  if (!stepper->allowed_errors || !stepper->free_responses) return MILL_OUT_OF_MEMORY(error);
  stepper->deflections = stepper->allowed_errors + count;
  stepper->before_jump = stepper->deflections + count;
  for (size_t m = 0; m < count; m++)
    stepper->fastest = mill_max(stepper->fastest, structure->oscillators[m].omega);
  stepper->vibration = (struct mill_vibration){.displacement_at = displacement_at,
                                               .context = stepper,
                                               .low = &stepper->low,
                                               .high = &stepper->high,
                                               .fastest = stepper->fastest,
                                               .retreat = structure->teeth.count > 0 ? retreat : NULL};
  struct mill_engine *engine = stepper->simulation->engine;
  stepper->loop = (struct mill_load_loop){stepper->model->channel_count,
                                          LOOP_SHARE * cut->tolerance * mill_engine_load_scale(engine).force,
                                          .relaxation = 1};
  stepper->accuracy = MILL_USUAL_TOLERANCE * pow(cut->tolerance / MILL_USUAL_TOLERANCE, TOLERANCE_POWER);
  /* The history's curves miss a sine by (omega step)^6 / 46080. */
  stepper->coast_step = pow(500 * cut->tolerance, 1.0 / 6) / stepper->fastest;
  /* From rest, CVODE can step over a short pulse; and the error control does not see a mode without mass. */
  const double longest_step =
      MILL_TURN / cut->drive.spindle_speed /
      (mill_engine_least_steps(engine) *
       (stepper->model->compliance ? sqrt(MILL_USUAL_TOLERANCE / cut->tolerance) : LEAST_STEP_SHARE));
  /* A step's cost grows with the square of its order, and between kinks a high order seldom pays. */
  const int highest_order = cut->tolerance > HIGH_ORDER_TOLERANCE ? 5 : 7;
  const struct mill_equations equations = {structure->count, structure->oscillators, modal_forcing,
                                           stepper,          stepper->deflections,   stepper->allowed_errors,
                                           longest_step,     highest_order};
  MILL_TRY(mill_solver_create(&equations, &stepper->solver, error));
  stepper->state = mill_solver_state(stepper->solver);
  return MILL_OK;
}

static enum mill_status create(struct mill_simulation *simulation, void **made, struct mill_error *error) {
  struct stepper *stepper = *made = malloc(sizeof *stepper);
  if (!stepper) return MILL_OUT_OF_MEMORY(error);
  *stepper = (struct stepper){simulation, simulation->cut, &simulation->structure,
                              simulation->structure.model, .restart = true};
  return set_up(stepper, error);
}

static const double *state(void *context) {
  return ((struct stepper *)context)->state;
}

static void free_stepper(void *context) {
  struct stepper *stepper = context;
  mill_solver_free(stepper->solver);
  free(stepper->allowed_errors);
  free(stepper->free_responses);
  free(stepper);
}

const struct mill_method mill_method_cvode = {create, revolution, state, free_stepper};
