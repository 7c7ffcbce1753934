#include "dynamics/modal_grid.h"

#include <stdlib.h>

bool mill_modal_grid_init(struct mill_modal_grid *grid, const struct mill_modal_model *model, double step) {
  const size_t size = (size_t)model->channel_count * (size_t)model->channel_count;
  *grid = (struct mill_modal_grid){model, .modes = malloc(((size_t)model->count + 1) * sizeof *grid->modes),
                                   .own_displacement = calloc(2 * size + 1, sizeof(double))};
  if (!grid->modes || !grid->own_displacement) return false;
  grid->own_velocity = grid->own_displacement + size;
  mill_modal_grid_set(grid, step, step);
  return true;
}

void mill_modal_grid_free(struct mill_modal_grid *grid) {
  free(grid->modes);
  free(grid->own_displacement);
  *grid = (struct mill_modal_grid){0};
}

void mill_modal_grid_set(struct mill_modal_grid *grid, double weight, double step) {
  const struct mill_modal_model *model = grid->model;
  const int channels = model->channel_count;
  grid->step = step;
  grid->weight = weight;
  for (int i = 0; i < channels * channels; i++) {
    grid->own_displacement[i] = model->compliance ? model->compliance[i] : 0;
    grid->own_velocity[i] = 0;
  }
  for (int m = 0; m < model->count; m++) {
    const struct mill_oscillator *mode = &model->modes[m];
    grid->modes[m] =
        (struct mill_grid_mode){{{1, 0}, {0, 1}}, mode->omega, weight * mode->omega / mode->stiffness};
    const struct mill_free_response flow = mill_free_response_of(mode->omega, mode->damping_ratio, step);
    mill_free_response_apply(&flow, grid->modes[m].flow[0]);
    mill_free_response_apply(&flow, grid->modes[m].flow[1]);
  }
  const struct mill_participation *end = model->shares + model->moving_shares;
  for (const struct mill_participation *a = model->shares, *first = a; a < end; a++) {
    if (first->mode != a->mode) first = a;
    const struct mill_oscillator *mode = &model->modes[a->mode];
    const double speed = grid->modes[a->mode].kick * mode->omega;
    for (const struct mill_participation *b = first; b < end && b->mode == a->mode; b++) {
      const int at = a->channel * channels + b->channel;
      grid->own_displacement[at] += a->weight * b->weight * speed * weight / 12;
      grid->own_velocity[at] +=
          a->weight * b->weight * speed * (0.5 - mode->damping_ratio * mode->omega * weight / 6);
    }
  }
}
