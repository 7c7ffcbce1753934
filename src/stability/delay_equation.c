/* Marches one period of the steady cut, and takes the derivatives that the chip engine gives at each step. */
#include "stability/delay_equation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Phases of the fastest mode, rad. Two delays are one within the first. Neighbouring slices within the second
 * share their mean delay, which is right to its square over 24. */
static const double SAME_PHASE = 0.02, SHARED_PHASE = 0.15;

struct builder {
  struct mill_delay_equation *equation;
  double resolution; /* rad */
  int node, term_capacity, entry_capacity;
  int *order; /* [term_count]: the terms by rising delay */
  bool out_of_memory;
  float spare[MILL_MAX_CHANNELS * MILL_MAX_CHANNELS];
};

static bool grow(void *array, size_t count, size_t size) {
  void *grown = realloc(*(void **)array, count * size);
  if (grown) *(void **)array = grown;
  return grown != NULL;
}

/* -1 when out of memory. */
static int term_of(struct builder *builder, double delay) {
  struct mill_delay_equation *equation = builder->equation;
  int low = 0;
  for (int high = equation->term_count; low < high;) {
    const int middle = (low + high) / 2;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `order` exists once there is a term */
    if (equation->delays[builder->order[middle]] < delay - builder->resolution / 2)
      low = middle + 1;
    else
      high = middle;
  }
  if (low < equation->term_count && equation->delays[builder->order[low]] <= delay + builder->resolution / 2)
    return builder->order[low];
  if (equation->term_count == builder->term_capacity) {
    const size_t capacity = 2 * (size_t)builder->term_capacity + 16;
    if (!grow(&equation->delays, capacity, sizeof(double)) || !grow(&builder->order, capacity, sizeof(int)))
      return -1;
    builder->term_capacity = (int)capacity;
  }
  /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the first term finds no room, and so makes it */
  memmove(builder->order + low + 1, builder->order + low, (size_t)(equation->term_count - low) * sizeof(int));
  equation->delays[equation->term_count] = delay;
  return builder->order[low] = equation->term_count++;
}

static float *matrix_of(void *context, double delay) {
  struct builder *builder = context;
  struct mill_delay_equation *equation = builder->equation;
  const size_t size = (size_t)equation->channel_count * (size_t)equation->channel_count;
  const int term = delay == 0 ? MILL_TERM_NOW : term_of(builder, delay);
  for (int entry = equation->first[builder->node]; entry < equation->entry_count; entry++)
    if (equation->terms[entry] == term) return equation->matrices + entry * size;
  if (equation->entry_count == builder->entry_capacity) {
    const size_t capacity = 2 * ((size_t)builder->entry_capacity + (size_t)equation->nodes);
    if (grow(&equation->terms, capacity, sizeof(int)) &&
        grow(&equation->matrices, capacity * size, sizeof(float)))
      builder->entry_capacity = (int)capacity;
  }
  builder->out_of_memory |= term < 0 || equation->entry_count == builder->entry_capacity;
  if (builder->out_of_memory) return builder->spare;
  equation->terms[equation->entry_count] = term;
  return memset(equation->matrices + equation->entry_count++ * size, 0, size * sizeof(float));
}

/* With the steady cut's own path, since marching would leave one that is unstable. */
static void cut_node(struct mill_stored_surface *surface, const struct mill_machining_system *system,
                     const struct mill_linearisation *how, int node) {
  const struct mill_modal_model *model = &system->model;
  const double step = MILL_TURN / how->steps, speed = system->cut->drive.spindle_speed;
  struct mill_field displacement = {0}, velocity = {0}, forcing;
  if (how->steady) {
    double path[3][MILL_MAX_CHANNELS];
    for (int k = 0; k < 3; k++)
      if (k == 1 || system->cut->material.process_damping > 0)
        mill_steady_cut_at(how->steady, (node + k - 1) * step, path[k]);
    mill_channels_to_field(model, path[1], &displacement);
    for (int c = 0; c < model->channel_count && system->cut->material.process_damping > 0; c++)
      velocity.of[model->channels[c].curve][model->channels[c].axis] =
          (path[2][c] - path[0][c]) * speed / (2 * step);
  }
  mill_stored_surface_cut(surface, &displacement, &velocity, &forcing, NULL);
}

static bool fill(struct builder *builder, struct mill_stored_surface *surface,
                 const struct mill_machining_system *system, const struct mill_linearisation *how) {
  struct mill_delay_equation *equation = builder->equation;
  struct mill_coefficient_sink sink = {equation->channel_count,
                                       .resolution = builder->resolution * (SHARED_PHASE / SAME_PHASE),
                                       matrix_of, builder};
  memcpy(sink.channels, system->model.channels, sizeof sink.channels);
  equation->first = calloc((size_t)equation->nodes + 1, sizeof *equation->first);
  if (!equation->first || term_of(builder, 0) < 0 || term_of(builder, MILL_RATE_TERM) < 0) return false;
  struct mill_field bounds[2];
  const struct mill_vibration past =
      how->steady ? mill_steady_cut_past(how->steady, bounds) : (struct mill_vibration){0};
  mill_stored_surface_begin(surface, how->steady ? &past : NULL);
  for (int node = 0; node < equation->nodes; node++) {
    builder->node = node;
    if (mill_stored_surface_advance(surface,
                                    node * MILL_TURN / how->steps / system->cut->drive.spindle_speed)) {
      cut_node(surface, system, how, node);
      mill_stored_surface_linearise(surface, &sink);
    }
    equation->first[node + 1] = equation->entry_count;
  }
  return !builder->out_of_memory;
}

enum mill_status mill_linearise(const struct mill_machining_system *system,
                                const struct mill_linearisation *how, struct mill_delay_equation *equation,
                                struct mill_error *error) {
  const struct mill_period period = mill_period_of(system->cut, how->steady ? system->model.unbalance : 0);
  *equation =
      (struct mill_delay_equation){mill_period_angle(period), system->cut->cutter.count / period.periods,
                                   how->steps / period.periods, .channel_count = system->model.channel_count};
  struct builder builder = {equation, .resolution = SAME_PHASE * how->slowest /
                                                    mill_max(system->model.fastest, how->slowest)};
  struct mill_stored_surface *surface;
  MILL_TRY(mill_stored_surface_create(system->engine, how->steps, true, &surface, error));
  const bool filled = fill(&builder, surface, system, how);
  free(builder.order);
  mill_stored_surface_free(surface);
  return filled ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

void mill_delay_equation_free(struct mill_delay_equation *equation) {
  free(equation->delays);
  free(equation->first);
  free(equation->terms);
  free(equation->matrices);
  *equation = (struct mill_delay_equation){0};
}

size_t mill_delay_equation_bytes(const struct mill_delay_equation *equation) {
  return (size_t)equation->entry_count * (size_t)(1 + equation->channel_count * equation->channel_count) *
         sizeof(float);
}

double mill_delay_equation_loop_gain(const struct mill_delay_equation *equation,
                                     const struct mill_modal_model *model) {
  const int channels = equation->channel_count, size = channels * channels;
  double compliance[MILL_MAX_CHANNELS] = {0}, gain = 0;
  for (const struct mill_participation *share = model->shares; share < model->shares + model->share_count;
       share++) {
    const struct mill_oscillator *mode = &model->modes[share->mode];
    compliance[share->channel] += mill_square(share->weight) / mode->stiffness /
                                  (mode->omega > 0 ? mill_clamp(2 * mode->damping_ratio, 1e-4, 1) : 1);
  }
  for (int c = 0; c < channels; c++)
    compliance[c] = sqrt(compliance[c]);
  for (int entry = 0; entry < equation->entry_count; entry++) {
    double squares = 0;
    for (int i = 0; i < size && equation->terms[entry] != MILL_TERM_RATE; i++)
      squares += mill_square(equation->matrices[(size_t)entry * size + i] * compliance[i / channels] *
                             compliance[i % channels]);
    gain += sqrt(squares) / equation->nodes;
  }
  return gain;
}
