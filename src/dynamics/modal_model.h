/* A machine's modes as the cut feels them: how each moves the curves of mill_shapes, and so is loaded by
 * them. */
#ifndef MILL_DYNAMICS_MODAL_MODEL_H
#define MILL_DYNAMICS_MODAL_MODEL_H

#include "cutting/stored_surface.h"
#include "model/machine.h"

/* A unit of the mode is `weight` in one channel; a unit force in that channel loads the mode by the same. */
struct mill_participation {
  int mode, channel;
  double weight;
};

struct mill_oscillator {
  double omega, damping_ratio, stiffness; /* omega is 0 for a mode without mass */
  double workpiece[MILL_AXES];            /* the workpiece's own deflection for a unit of the mode */
};

/* `state` is q and q' / omega; `deflection` is the static one under the present load. */
static inline double mill_oscillator_acceleration(const struct mill_oscillator *mode, const double state[2],
                                                  double deflection) {
  return mill_square(mode->omega) * (deflection - state[0] - 2 * mode->damping_ratio * state[1]);
}

struct mill_modal_model {
  int count;                     /* of the modes that have mass, which come first */
  int total;                     /* with those that have none */
  struct mill_oscillator *modes; /* [total] */
  int channel_count;             /* the components of the field that can move */
  struct mill_channel channels[MILL_MAX_CHANNELS];
  int share_count, moving_shares;    /* all, and those of the modes with mass */
  struct mill_participation *shares; /* [share_count], by mode */
  double *weights;                   /* [total][channel]: the same, with the zeros */
  /* [channel][channel]: the deflection of the modes without mass under a unit force, m/N; NULL for none. */
  double *compliance;
  double fastest; /* rad/s; 0 without mass */
  bool has_workpiece;
  double workpiece_height; /* at which its deflection is given: where its softest mode moves most; m */
  double unbalance, unbalance_angle; /* as in mill_machine */
};

/* Free it after a failure too. */
enum mill_status mill_modal_model_init(struct mill_modal_model *model, const struct mill_machine *machine,
                                       const struct mill_shapes *shapes, struct mill_error *error);
void mill_modal_model_free(struct mill_modal_model *model);
/* Fills `compliance` again, after a change of the stiffnesses. */
void mill_modal_sum_compliance(const struct mill_modal_model *model);

/* Calls a function whose last argument is the number of channels, written out for each common number. */
#define MILL_BY_CHANNELS(count, function, ...)                                                               \
  ((count) == 1   ? function(__VA_ARGS__, 1)                                                                 \
   : (count) == 2 ? function(__VA_ARGS__, 2)                                                                 \
   : (count) == 3 ? function(__VA_ARGS__, 3)                                                                 \
                  : function(__VA_ARGS__, count))
#define MILL_UNROLLED static inline __attribute__((always_inline))

/* Takes a mode's state from before an impulse to the middle of it, where it is the same on any grid. The load
 * would deflect the mode statically by `deflection`, and lasts for `duration`, s. With the opposite
 * deflection it takes the state back. See mill_modal_grid.own_displacement. */
static inline void mill_oscillator_centre(const struct mill_oscillator *mode, double deflection,
                                          double duration, double state[2]) {
  const double phase = mode->omega * duration, kick = phase * deflection;
  state[0] += kick * phase * (1.0 / 12);
  state[1] += kick * (0.5 - mode->damping_ratio * phase * (1.0 / 6));
}

/* The same for all modes, under a force on the channels times `sign`. */
void mill_modal_centre_state(const struct mill_modal_model *model, double duration, const double *force,
                             double sign, double *state);

/* Values of the channels that are not the model's stay as they are. */
static inline void mill_channels_to_field(const struct mill_modal_model *model, const double *values,
                                          struct mill_field *field) {
  for (int c = 0; c < model->channel_count; c++)
    field->of[model->channels[c].curve][model->channels[c].axis] = values[c];
}

static inline void mill_field_to_channels(const struct mill_modal_model *model,
                                          const struct mill_field *field, double *values) {
  for (int c = 0; c < model->channel_count; c++)
    values[c] = field->of[model->channels[c].curve][model->channels[c].axis];
}

/* A state holds q and q' / omega for each mode with mass. */
static inline void mill_modal_motion(const struct mill_modal_model *model, const double *state,
                                     double *restrict displacement, double *restrict velocity) {
  for (int c = 0; c < model->channel_count; c++)
    displacement[c] = velocity[c] = 0;
  for (const struct mill_participation *share = model->shares; share < model->shares + model->moving_shares;
       share++) {
    displacement[share->channel] += share->weight * state[2 * share->mode];
    velocity[share->channel] += share->weight * model->modes[share->mode].omega * state[2 * share->mode + 1];
  }
}

/* product = matrix times vector, over the channels. */
static inline void mill_channels_multiply(int count, const double *matrix, const double *vector,
                                          double *restrict product) {
  for (int i = 0; i < count; i++) {
    double sum = 0;
    for (int j = 0; j < count; j++)
      sum += matrix[i * count + j] * vector[j];
    product[i] = sum;
  }
}

/* Adds the rotating force of an unbalance, which acts at the tip. */
void mill_modal_add_unbalance(const struct mill_modal_model *model, const struct mill_cut *cut, double time,
                              struct mill_field *forcing);

/* The load repeats `periods` times in `revolutions` revolutions. */
struct mill_period {
  int revolutions, periods;
};

/* An unbalance repeats once a revolution, however alike the teeth are. */
struct mill_period mill_period_of(const struct mill_cut *cut, double unbalance);

static inline double mill_period_angle(struct mill_period period) {
  return MILL_TURN * period.revolutions / period.periods;
}

#endif
