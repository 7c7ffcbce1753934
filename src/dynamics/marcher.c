#include "dynamics/marcher.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first node is solved this much more closely, since all guesses start from it. */
static const double FIRST_NODE_SHARE = 0.01;
/* A node's force is guessed from the last two. The guess is good enough while the displacement and the
 * damping force that it gets wrong change the load by less than this share of the tolerance. */
static const double GUESS_SHARE = 0.1;
/* Below this gain from the guess to the load, guessing is stable and its error is of a higher order. */
static const double HARMLESS_GAIN = 0.03;
/* Time constants of the process damping that a step may last. At four times as many, a march was seen to
 * diverge. The second bounds the steps in a revolution. */
static const double DAMPING_PER_STEP = 4, MOST_DAMPED_STEPS = 1e6;

int mill_marcher_steps(const struct mill_engine *engine, const struct mill_modal_model *model,
                       double per_cycle, double share) {
  const struct mill_cut *cut = mill_engine_cut(engine);
  const double fastest = mill_max(model->fastest, cut->given.noise > 0 ? cut->given.noise_to : 0);
  const double cycles = fastest / (cut->drive.spindle_speed * (1 - cut->drive.variation));
  const double steps = mill_max(per_cycle * cycles, share * mill_engine_least_steps(engine));
  return cut->cutter.count * (int)mill_max(ceil(steps / cut->cutter.count), 4);
}

int mill_marcher_damped_steps(struct mill_engine *engine, const struct mill_modal_model *model) {
  const struct mill_cut *cut = mill_engine_cut(engine);
  if (cut->material.process_damping == 0) return 0;
  double mobility[MILL_MAX_CHANNELS] = {0}, most = 0; /* one over the mass, 1/kg */
  for (const struct mill_participation *share = model->shares; share < model->shares + model->moving_shares;
       share++) {
    const struct mill_oscillator *mode = &model->modes[share->mode];
    most = mill_max(most,
                    mobility[share->channel] += mill_square(share->weight * mode->omega) / mode->stiffness);
  }
  const double rate = mill_engine_load_scale(engine).damping * most;
  const double steps =
      mill_min(rate * MILL_TURN / cut->drive.spindle_speed / DAMPING_PER_STEP, MOST_DAMPED_STEPS);
  return cut->cutter.count * (int)ceil(steps / cut->cutter.count);
}

/* The cut's stiffness is about its force over the feed, and its damping goes by the engaged length. */
static void set_allowed_miss(struct mill_marcher *marcher, struct mill_engine *engine) {
  const struct mill_cut *cut = marcher->cut;
  const int count = marcher->model->channel_count;
  const struct mill_load_scale scale = mill_engine_load_scale(engine);
  double displacement = 0, velocity = 0;
  for (int c = 0; c < count; c++) {
    displacement = mill_max(displacement, marcher->grid.own_displacement[c * count + c]);
    velocity = mill_max(velocity, marcher->grid.own_velocity[c * count + c]);
  }
  const double gain = (cut->regeneration ? scale.stiffness * displacement : 0) + scale.damping * velocity;
  const bool exact = marcher->model->compliance && cut->regeneration;
  const double allowed = GUESS_SHARE * cut->tolerance * scale.force / mill_min(gain, 1);
  marcher->loop = (struct mill_load_loop){count, .relaxation = 1};
  marcher->allowed = gain > HARMLESS_GAIN || exact ? allowed : HUGE_VAL;
  marcher->first_allowed = FIRST_NODE_SHARE * allowed;
}

enum mill_status mill_marcher_init(struct mill_marcher *marcher, struct mill_engine *engine,
                                   const struct mill_modal_model *model, int steps, bool for_linearising,
                                   struct mill_error *error) {
  const struct mill_cut *cut = mill_engine_cut(engine);
  *marcher = (struct mill_marcher){cut, model, .steps = steps, .share = 1,
                                   .state = calloc(2 * (size_t)model->count + 1, sizeof *marcher->state)};
  if (!marcher->state ||
      !mill_modal_grid_init(&marcher->grid, model, MILL_TURN / steps / cut->drive.spindle_speed))
    return MILL_OUT_OF_MEMORY(error);
  set_allowed_miss(marcher, engine);
  return mill_stored_surface_create(engine, steps, for_linearising, &marcher->surface, error);
}

void mill_marcher_free(struct mill_marcher *marcher) {
  mill_stored_surface_free(marcher->surface);
  mill_modal_grid_free(&marcher->grid);
  free(marcher->state);
  *marcher = (struct mill_marcher){0};
}

void mill_marcher_begin(struct mill_marcher *marcher, const struct mill_vibration *past, bool open_loop) {
  mill_stored_surface_begin(marcher->surface, past);
  marcher->node = -1;
  marcher->time = mill_drive_time(&marcher->cut->drive, -MILL_TURN / marcher->steps);
  marcher->next_time = 0;
  marcher->loop.relaxation = 1;
  memset(marcher->force, 0, sizeof marcher->force);
  memset(marcher->earlier_force, 0, sizeof marcher->earlier_force);
  marcher->open_loop = open_loop;
  marcher->moved = marcher->moving = (struct mill_field){0};
}

static void go_to_next(struct mill_marcher *marcher) {
  const struct mill_drive *drive = &marcher->cut->drive;
  const double before = marcher->time;
  marcher->time = marcher->next_time;
  marcher->node++;
  if (drive->variation == 0) {
    marcher->next_time = (double)(marcher->node + 1) * marcher->grid.step;
    return;
  }
  marcher->next_time = mill_drive_time(drive, (double)(marcher->node + 1) * (MILL_TURN / marcher->steps));
  mill_modal_grid_set(&marcher->grid, (marcher->next_time - before) / 2, marcher->next_time - marcher->time);
}

/* The force for the displacement and velocity that a guess of it would give. */
MILL_UNROLLED void find_force(struct mill_marcher *marcher, const double *swing, const double *speed,
                              const double *guess, bool cutting, const int count) {
  const struct mill_modal_model *model = marcher->model;
  struct mill_field forcing;
#pragma GCC unroll 3
  for (int i = 0; i < count; i++) {
    double displacement = 0, velocity = 0;
#pragma GCC unroll 3
    for (int j = 0; j < count; j++) {
      displacement += marcher->grid.own_displacement[i * count + j] * guess[j];
      velocity += marcher->grid.own_velocity[i * count + j] * guess[j];
    }
    const struct mill_channel *channel = &model->channels[i];
    marcher->moved.of[channel->curve][channel->axis] = marcher->open_loop ? 0 : swing[i] + displacement;
    marcher->moving.of[channel->curve][channel->axis] = marcher->open_loop ? 0 : speed[i] + velocity;
  }
  if (cutting)
    mill_stored_surface_cut(marcher->surface, &marcher->moved, &marcher->moving, &forcing, marcher->total);
  for (int c = 0; c < count && !cutting; c++)
    forcing.of[model->channels[c].curve][model->channels[c].axis] = 0;
  if (!cutting && model->unbalance > 0) forcing = (struct mill_field){0};
  if (model->unbalance > 0) mill_modal_add_unbalance(model, marcher->cut, marcher->time, &forcing);
#pragma GCC unroll 3
  for (int c = 0; c < count; c++)
    marcher->force[c] = marcher->share * forcing.of[model->channels[c].curve][model->channels[c].axis];
}

MILL_UNROLLED void cut(struct mill_marcher *marcher, const int count) {
  double swing[MILL_MAX_CHANNELS], speed[MILL_MAX_CHANNELS], guess[MILL_MAX_CHANNELS];
  go_to_next(marcher);
  const bool cutting = mill_stored_surface_advance(marcher->surface, marcher->time);
  if (marcher->total && !cutting) *marcher->total = (struct mill_load){0};
  mill_modal_grid_read(&marcher->grid, marcher->state, swing, speed, count);
#pragma GCC unroll 3
  for (int c = 0; c < count; c++) {
    guess[c] = 2 * marcher->force[c] - marcher->earlier_force[c];
    marcher->earlier_force[c] = marcher->force[c];
  }
  /* The first node has no forces before it to guess from. */
  const bool solves = cutting && !marcher->open_loop && (marcher->node == 0 || marcher->allowed < HUGE_VAL);
  marcher->loop.allowed = marcher->node == 0 ? marcher->first_allowed : marcher->allowed;
  do
    find_force(marcher, swing, speed, guess, cutting, count);
  while (solves && mill_load_loop_improve(&marcher->loop, marcher->force, guess));
  if (marcher->node == 0) memcpy(marcher->earlier_force, marcher->force, sizeof marcher->force);
}

void mill_marcher_cut(struct mill_marcher *marcher) {
  MILL_BY_CHANNELS(marcher->model->channel_count, cut, marcher);
}

void mill_marcher_swing(struct mill_marcher *marcher) {
  MILL_BY_CHANNELS(marcher->model->channel_count, mill_modal_grid_advance, &marcher->grid, marcher->force,
                   marcher->state);
}

MILL_UNROLLED void read_node(const struct mill_marcher *marcher, double *displacement, const int count) {
  double swing[MILL_MAX_CHANNELS], speed[MILL_MAX_CHANNELS];
  mill_modal_grid_read(&marcher->grid, marcher->state, swing, speed, count);
  mill_channels_multiply(count, marcher->grid.own_displacement, marcher->force, displacement);
  for (int c = 0; c < count; c++)
    displacement[c] += swing[c];
}

void mill_marcher_displacement(const struct mill_marcher *marcher, double *displacement) {
  MILL_BY_CHANNELS(marcher->model->channel_count, read_node, marcher, displacement);
}
