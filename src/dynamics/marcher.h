/* Marches the modes over a stored surface, one even step of the spindle's angle at a time. The methods
 * `impulse` and `periodic` and the linearisation all step with it. */
#ifndef MILL_DYNAMICS_MARCHER_H
#define MILL_DYNAMICS_MARCHER_H

#include "dynamics/load_loop.h"
#include "dynamics/modal_grid.h"

struct mill_marcher {
  const struct mill_cut *cut;
  const struct mill_modal_model *model;
  struct mill_stored_surface *surface;
  struct mill_modal_grid grid;
  int steps; /* in a revolution */
  /* The caller may change these between steps. */
  double *state;           /* [2 * model->count], before the next node's impulse */
  double share;            /* of the load that acts */
  struct mill_load *total; /* NULL, or receives each node's load */

  /* The node that was worked out last. */
  long node;
  double time;
  double force[MILL_MAX_CHANNELS];

  double earlier_force[MILL_MAX_CHANNELS], next_time;
  struct mill_field moved, moving; /* the displacement and velocity that the chips were cut with */
  double allowed, first_allowed;   /* misses of the guess, N */
  bool open_loop;
  struct mill_load_loop loop;
};

/* The engine and the model must outlive it. Free it after a failure too. */
enum mill_status mill_marcher_init(struct mill_marcher *marcher, struct mill_engine *engine,
                                   const struct mill_modal_model *model, int steps, bool for_linearising,
                                   struct mill_error *error);
void mill_marcher_free(struct mill_marcher *marcher);

/* Makes node 0 the next, on the surface that a vibration has left. The state stays as it is. With `open_loop`
 * the chips are those of a rigid machine. */
void mill_marcher_begin(struct mill_marcher *marcher, const struct mill_vibration *past, bool open_loop);

/* A step is: work out the next node's force; read its displacement, if that is wanted; and apply the force
 * and swing on. */
void mill_marcher_cut(struct mill_marcher *marcher);
void mill_marcher_displacement(const struct mill_marcher *marcher, double *displacement);
void mill_marcher_swing(struct mill_marcher *marcher);

/* The steps in a revolution for `per_cycle` in each cycle of the fastest mode, and `share` of those that the
 * stock's sides need. Each tooth of an even cutter gets a whole number. */
int mill_marcher_steps(const struct mill_engine *engine, const struct mill_modal_model *model,
                       double per_cycle, double share);
/* Those that follow how fast process damping stops a mode; 0 without it. */
int mill_marcher_damped_steps(struct mill_engine *engine, const struct mill_modal_model *model);

#endif
