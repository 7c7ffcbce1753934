#include "dynamics/modal_model.h"

#include <math.h>
#include <stdlib.h>

static int channel_of(struct mill_modal_model *model, int curve, enum mill_axis axis) {
  int c = 0;
  while (c < model->channel_count && (model->channels[c].curve != curve || model->channels[c].axis != axis))
    c++;
  if (c == model->channel_count) model->channels[model->channel_count++] = (struct mill_channel){curve, axis};
  return c;
}

static void add_mode(struct mill_modal_model *model, const struct mill_mode *mode,
                     const struct mill_shapes *shapes) {
  double weights[MILL_MAX_SHAPES];
  mill_shapes_weigh(shapes, mode, weights);
  for (int curve = 0; curve < shapes->count; curve++)
    for (int axis = 0; axis < MILL_AXES; axis++)
      /* The tip's channels are there whatever the shape, so that the model has one. */
      if (mode->direction[axis] != 0 && (curve == 0 || weights[curve] != 0))
        model->shares[model->share_count++] =
            (struct mill_participation){model->total, channel_of(model, curve, (enum mill_axis)axis),
                                        weights[curve] * mode->direction[axis]};
  struct mill_oscillator *oscillator = &model->modes[model->total++];
  *oscillator = (struct mill_oscillator){mode->omega, mode->damping_ratio, mode->stiffness, {0}};
  /* The mode moves the cutter relative to the work, so the work itself goes the other way. */
  for (int axis = 0; axis < MILL_AXES && mode->workpiece; axis++)
    oscillator->workpiece[axis] = -mill_mode_amplitude(mode, model->workpiece_height) * mode->direction[axis];
}

static void find_workpiece(struct mill_modal_model *model, const struct mill_machine *machine, double top) {
  double softest = -1;
  for (const struct mill_mode *mode = machine->modes; mode < machine->modes + machine->count; mode++)
    for (int i = 0; i <= MILL_SHAPE_INTERVALS && mode->workpiece; i++) {
      const double height = top * i / MILL_SHAPE_INTERVALS;
      const double compliance = mill_square(mill_mode_amplitude(mode, height)) / mode->stiffness;
      model->has_workpiece = true;
      if (compliance > softest) softest = compliance, model->workpiece_height = height;
    }
}

void mill_modal_sum_compliance(const struct mill_modal_model *model) {
  const size_t size = (size_t)model->channel_count;
  for (size_t i = 0; model->compliance && i < size * size; i++)
    model->compliance[i] = 0;
  const struct mill_participation *first = model->shares + model->moving_shares,
                                  *end = model->shares + model->share_count;
  for (const struct mill_participation *a = first; model->compliance && a < end; a++)
    for (const struct mill_participation *b = first; b < end; b++)
      if (a->mode == b->mode)
        model->compliance[a->channel * size + b->channel] +=
            a->weight * b->weight / model->modes[a->mode].stiffness;
}

enum mill_status mill_modal_model_init(struct mill_modal_model *model, const struct mill_machine *machine,
                                       const struct mill_shapes *shapes, struct mill_error *error) {
  const size_t count = (size_t)machine->count + 1;
  *model = (struct mill_modal_model){.modes = malloc(count * sizeof *model->modes),
                                     .shares = malloc(count * MILL_MAX_CHANNELS * sizeof *model->shares),
                                     .fastest = mill_machine_fastest(machine),
                                     .unbalance = machine->unbalance,
                                     .unbalance_angle = machine->unbalance_angle};
  if (!model->modes || !model->shares) return MILL_OUT_OF_MEMORY(error);
  find_workpiece(model, machine, shapes->top);
  for (int massless = 0; massless < 2; massless++) {
    model->count = model->total;
    model->moving_shares = model->share_count;
    for (int m = 0; m < machine->count; m++)
      if ((machine->modes[m].omega == 0) == massless) add_mode(model, &machine->modes[m], shapes);
  }
  model->weights = calloc((size_t)model->total * (size_t)model->channel_count + 1, sizeof *model->weights);
  if (!model->weights) return MILL_OUT_OF_MEMORY(error);
  for (const struct mill_participation *share = model->shares; share < model->shares + model->share_count;
       share++)
    model->weights[share->mode * model->channel_count + share->channel] = share->weight;
  if (model->total == model->count) return MILL_OK;
  model->compliance = calloc((size_t)model->channel_count * model->channel_count, sizeof *model->compliance);
  mill_modal_sum_compliance(model);
  return model->compliance ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

void mill_modal_model_free(struct mill_modal_model *model) {
  free(model->modes);
  free(model->shares);
  free(model->weights);
  free(model->compliance);
  *model = (struct mill_modal_model){0};
}

void mill_modal_centre_state(const struct mill_modal_model *model, double duration, const double *force,
                             double sign, double *state) {
  for (const struct mill_participation *share = model->shares; share < model->shares + model->moving_shares;
       share++) {
    const struct mill_oscillator *mode = &model->modes[share->mode];
    mill_oscillator_centre(mode, sign * share->weight * force[share->channel] / mode->stiffness, duration,
                           state + 2 * (size_t)share->mode);
  }
}

void mill_modal_add_unbalance(const struct mill_modal_model *model, const struct mill_cut *cut, double time,
                              struct mill_field *forcing) {
  const struct mill_drive *drive = &cut->drive;
  const double force = model->unbalance * mill_square(mill_drive_speed(drive, time));
  const double phi = mill_drive_angle(drive, time) - model->unbalance_angle;
  double outward[MILL_AXES];
  mill_lean_to_feed(&cut->cutter.lean, (double[]){sin(phi), cos(phi), 0}, outward);
  for (int axis = 0; axis < MILL_AXES; axis++)
    forcing->of[0][axis] += force * outward[axis];
}

struct mill_period mill_period_of(const struct mill_cut *cut, double unbalance) {
  int common = unbalance > 0 ? 1 : cut->cutter.symmetry;
  for (int rest = cut->drive.variation_waves; rest != 0;) {
    const int next = common % rest;
    common = rest;
    rest = next;
  }
  return (struct mill_period){cut->drive.variation_revolutions, common};
}
