#include "dynamics/structure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void mill_field_history_at(const struct mill_field_history *history, double time,
                           struct mill_field *displacement) {
  for (int curve = 0; curve < history->count; curve++)
    mill_delay_history_at(&history->of[curve], time, displacement->of[curve]);
}

enum mill_status mill_structure_init(struct mill_structure *structure, const struct mill_cut *cut,
                                     const struct mill_modal_model *model, int curves,
                                     struct mill_error *error) {
  const int retreats = mill_tooth_states_count(&cut->cutter);
  *structure = (struct mill_structure){cut, model, model->count + retreats, .body.count = curves};
  structure->oscillators = calloc((size_t)structure->count + 1, sizeof *structure->oscillators);
  if (!structure->oscillators) return MILL_OUT_OF_MEMORY(error);
  memcpy(structure->oscillators, model->modes, (size_t)model->count * sizeof *model->modes);
  const double spacing = MILL_TURN / mill_max(24 * model->fastest, 512 * cut->drive.spindle_speed);
  bool made = mill_tooth_states_init(&structure->teeth, cut, spacing, structure->oscillators + model->count);
  for (int curve = 0; curve < curves; curve++)
    made = made && mill_delay_history_init(&structure->body.of[curve], spacing);
  if (retreats > 0 || curves > 1) made = made && mill_delay_history_init(&structure->total, spacing);
  if (model->has_workpiece) made = made && mill_delay_history_init(&structure->workpiece, spacing);
  return made ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

void mill_structure_free(struct mill_structure *structure) {
  mill_tooth_states_free(&structure->teeth);
  for (int curve = 0; curve < structure->body.count; curve++)
    mill_delay_history_free(&structure->body.of[curve]);
  mill_delay_history_free(&structure->total);
  mill_delay_history_free(&structure->workpiece);
  free(structure->oscillators);
  *structure = (struct mill_structure){0};
}

/* An oscillator's displacement, velocity and acceleration, given its static deflection. */
static void motion_of(const struct mill_oscillator *mode, const double state[2], double deflection,
                      double motion[3]) {
  motion[0] = state[0];
  motion[1] = mode->omega * state[1];
  motion[2] = mill_oscillator_acceleration(mode, state, deflection);
}

static void add_motion(struct mill_history_node *node, int axis, double weight, const double motion[3]) {
  node->displacement[axis] += weight * motion[0];
  node->velocity[axis] += weight * motion[1];
  node->acceleration[axis] += weight * motion[2];
}

/* A mode without mass follows the force, kinks and all. Its slope at a node is known only once the next has
 * come: the harmonic mean of the slopes on either side, which never overshoots (Fritsch and Butland 1984). */
static void add_massless(struct mill_structure *structure, double time, const double *force,
                         struct mill_history_node *nodes) {
  const struct mill_modal_model *model = structure->model;
  double deflections[MILL_MAX_CHANNELS];
  mill_channels_multiply(model->channel_count, model->compliance, force, deflections);
  for (int c = 0; c < model->channel_count; c++) {
    const struct mill_channel *channel = &model->channels[c];
    struct mill_delay_history *history = &structure->body.of[channel->curve];
    struct mill_history_node *last = &history->nodes[history->count - 1];
    const double before = structure->massless[1][c];
    const double slope =
        time > last->time ? (deflections[c] - structure->massless[0][c]) / (time - last->time) : 0;
    if (time > last->time)
      last->velocity[channel->axis] += (before == 0          ? slope
                                        : slope * before > 0 ? 2 * slope * before / (slope + before)
                                                             : 0) -
                                       before;
    add_motion(&nodes[channel->curve], channel->axis, 1, (double[]){deflections[c], slope, 0});
    structure->massless[0][c] = deflections[c];
    structure->massless[1][c] = slope;
  }
}

MILL_UNROLLED void add_modes(const struct mill_modal_model *model, const double *state, const double *force,
                             double impulse, struct mill_history_node *nodes,
                             struct mill_history_node *workpiece, const int channels) {
  double sums[MILL_MAX_CHANNELS][3];
#pragma GCC unroll 3
  for (int c = 0; c < channels; c++)
    sums[c][0] = sums[c][1] = sums[c][2] = 0;
  const double *weights = model->weights;
  for (int m = 0; m < (model->has_workpiece ? model->total : model->count); m++, weights += channels) {
    const struct mill_oscillator *mode = &model->modes[m];
    double load = 0;
#pragma GCC unroll 3
    for (int c = 0; c < channels; c++)
      load += weights[c] * force[c];
    double motion[3] = {load / mode->stiffness};
    if (m < model->count) {
      double centred[] = {state[2 * (size_t)m], state[2 * (size_t)m + 1]};
      mill_oscillator_centre(mode, motion[0], impulse, centred);
      motion_of(mode, centred, motion[0], motion);
#pragma GCC unroll 3
      for (int c = 0; c < channels; c++)
        sums[c][0] += weights[c] * motion[0], sums[c][1] += weights[c] * motion[1],
            sums[c][2] += weights[c] * motion[2];
    }
    for (int axis = 0; axis < MILL_AXES && model->has_workpiece; axis++)
      add_motion(workpiece, axis, mode->workpiece[axis], (double[]){motion[0], motion[1], motion[2]});
  }
#pragma GCC unroll 3
  for (int c = 0; c < channels; c++) {
    struct mill_history_node *node = &nodes[model->channels[c].curve];
    node->displacement[model->channels[c].axis] = sums[c][0];
    node->velocity[model->channels[c].axis] = sums[c][1];
    node->acceleration[model->channels[c].axis] = sums[c][2];
  }
}

static bool record_total(struct mill_structure *structure, const struct mill_history_node *nodes, int curves,
                         const double *state, const double *deflections) {
  struct mill_history_node total = nodes[0];
  for (const struct mill_history_node *node = nodes + 1; node < nodes + curves; node++)
    for (int axis = 0; axis < MILL_AXES; axis++)
      add_motion(&total, axis, 1,
                 (double[]){node->displacement[axis], node->velocity[axis], node->acceleration[axis]});
  const struct mill_tooth_states *teeth = &structure->teeth;
  const double *own = state + 2 * (size_t)structure->model->count;
  for (int i = 0; i < teeth->count; i++) {
    double motion[3];
    motion_of(&teeth->modes[i], own + 2 * (size_t)i, deflections[i], motion);
    add_motion(&total, mill_tooth_states_axis(teeth, i), 1, motion);
  }
  return mill_delay_history_append(&structure->total, &total) &&
         mill_tooth_states_record(&structure->teeth, total.time, own, deflections);
}

static enum mill_status check_size(const struct mill_structure *structure, struct mill_error *error) {
  const struct mill_history_node *node = mill_delay_history_last(mill_structure_gauge(structure));
  for (int axis = 0; axis < MILL_AXES; axis++)
    if (!(fabs(node->displacement[axis]) < mill_displacement_limit(structure->cut)))
      return MILL_FAIL(
          error, MILL_DIVERGED,
          "the run diverged: after %.3g revolutions the cutter was %.3g mm off its path along %c, "
          "a quarter of its radius. The cut is far too deep for this machine, or a stiffness is "
          "in the wrong unit; `milldyn lobes` finds the depth that is stable",
          mill_drive_angle(&structure->cut->drive, node->time) / MILL_TURN,
          fabs(node->displacement[axis]) / MILL_MM, 'X' + axis);
  return MILL_OK;
}

enum mill_status mill_structure_record(struct mill_structure *structure, double time, const double *state,
                                       const double *force, double impulse, const double *deflections,
                                       struct mill_error *error) {
  struct mill_history_node nodes[MILL_MAX_SHAPES], workpiece = {.time = time};
  const int curves = structure->body.count;
  nodes[0] = workpiece;
  for (int curve = 1; curve < curves; curve++)
    nodes[curve] = workpiece;
  MILL_BY_CHANNELS(structure->model->channel_count, add_modes, structure->model, state, force, impulse, nodes,
                   &workpiece);
  if (structure->model->compliance) add_massless(structure, time, force, nodes);
  bool kept = !structure->workpiece.nodes || mill_delay_history_append(&structure->workpiece, &workpiece);
  for (int curve = 0; curve < curves; curve++) {
    kept = kept && mill_delay_history_append(&structure->body.of[curve], &nodes[curve]);
    for (int axis = 0; axis < MILL_AXES; axis++) {
      structure->low.of[curve][axis] =
          mill_min(structure->low.of[curve][axis], nodes[curve].displacement[axis]);
      structure->high.of[curve][axis] =
          mill_max(structure->high.of[curve][axis], nodes[curve].displacement[axis]);
    }
  }
  if (structure->total.nodes) kept = kept && record_total(structure, nodes, curves, state, deflections);
  return kept ? check_size(structure, error) : MILL_OUT_OF_MEMORY(error);
}

void mill_structure_forget(struct mill_structure *structure, double time) {
  mill_tooth_states_forget(&structure->teeth, time);
  for (int curve = 0; curve < structure->body.count; curve++)
    mill_delay_history_forget(&structure->body.of[curve], time);
  mill_delay_history_forget(&structure->total, time);
  mill_delay_history_forget(&structure->workpiece, time);
}
