/* The modes on an even grid of times. The force acts as one impulse at each node, and between the nodes each
 * mode swings freely, which is exact. */
#ifndef MILL_DYNAMICS_MODAL_GRID_H
#define MILL_DYNAMICS_MODAL_GRID_H

#include "dynamics/modal_model.h"

struct mill_grid_mode {
  double flow[2][2]; /* what a unit of q, and of q' / omega, becomes in one step */
  double omega;
  double kick; /* what a unit force over one step adds to q' / omega */
};

struct mill_modal_grid {
  const struct mill_modal_model *model;
  double step, weight;          /* to the next node, and for which a node's force acts; s */
  struct mill_grid_mode *modes; /* [model->count] */
  /* [channel][channel]: what a node's force adds to the displacement and to the velocity at that same node.
   * The first holds the modes without mass, and the Euler-Maclaurin term for the kink of the response to an
   * impulse, which makes the order four for a smooth force. */
  double *own_displacement, *own_velocity;
};

/* False when out of memory. Free it after a failure too. */
bool mill_modal_grid_init(struct mill_modal_grid *grid, const struct mill_modal_model *model, double step);
void mill_modal_grid_free(struct mill_modal_grid *grid);

/* Where the speed varies: the node's force acts for `weight`, and the next node follows after `step`. s */
void mill_modal_grid_set(struct mill_modal_grid *grid, double weight, double step);

/* The displacement and velocity of the channels just before a node's impulse. Callers that know the number of
 * channels give it as a constant, which unrolls the loops. */
static inline __attribute__((always_inline)) void
mill_modal_grid_read(const struct mill_modal_grid *grid, const double *state, double *restrict displacement,
                     double *restrict velocity, const int channels) {
#pragma GCC unroll 3
  for (int c = 0; c < channels; c++)
    displacement[c] = velocity[c] = 0;
  const double *weights = grid->model->weights;
  for (int m = 0; m < grid->model->count; m++, state += 2, weights += channels) {
    const double speed = grid->modes[m].omega * state[1];
#pragma GCC unroll 3
    for (int c = 0; c < channels; c++) {
      displacement[c] += weights[c] * state[0];
      velocity[c] += weights[c] * speed;
    }
  }
}

/* Applies a node's force, in channels, and moves the state on to the next node. */
static inline __attribute__((always_inline)) void mill_modal_grid_advance(const struct mill_modal_grid *grid,
                                                                          const double *force,
                                                                          double *restrict state,
                                                                          const int channels) {
  const double *weights = grid->model->weights;
  for (const struct mill_grid_mode *mode = grid->modes; mode < grid->modes + grid->model->count;
       mode++, state += 2, weights += channels) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): there is at least one channel */
    double load = weights[0] * force[0];
#pragma GCC unroll 3
    for (int c = 1; c < channels; c++)
      load += weights[c] * force[c];
    const double q = state[0], v = state[1] + mode->kick * load;
    state[0] = mode->flow[0][0] * q + mode->flow[1][0] * v;
    state[1] = mode->flow[0][1] * q + mode->flow[1][1] * v;
  }
}

#endif
