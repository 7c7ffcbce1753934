/* The map of a disturbance over one period, on an even grid of times. For use inside this folder.
 *
 * The force becomes an impulse at each node, its integral times the node's Lagrange polynomial, and between
 * the nodes each mode swings exactly. So neither a jump of the coefficients nor a delay has to fall on a
 * node. */
#ifndef MILL_STABILITY_MONODROMY_H
#define MILL_STABILITY_MONODROMY_H

#include "dynamics/modal_grid.h"
#include "stability/floquet.h"

enum { MILL_STENCIL = 6 };
/* Products work on so many numbers at once. Arrays end in as many spare ones. */
enum { MILL_QUAD = 4 };

/* A delayed displacement is the sum of weights[k] times that at the node `nearest + k` steps ago. */
struct mill_stencil {
  int nearest, count;
  double weights[MILL_STENCIL];
};

/* Its state is the displacement at the last `memory` nodes, and then the modes'. */
struct mill_monodromy {
  struct mill_modal_grid grid;
  int steps, channels, memory;
  int term_count;
  struct mill_stencil *stencils; /* [term_count] */
  /* As in mill_delay_equation, but solved for the force that a node's own impulse changes, and by columns.
   * Nodes may share their entries. */
  int *first, *end, *terms;
  float *matrices;
  double *path; /* [memory + steps][channels]: the displacement during the last product */
  struct mill_mode_quad *mode_quads;
  double *weights; /* [modes + channels][channels]: the model's, and the grid's own displacement by columns */
};

/* False when out of memory. Free it after a failure too. */
bool mill_monodromy_init(struct mill_monodromy *map, const struct mill_floquet_problem *problem,
                         const struct mill_floquet_options *options);
void mill_monodromy_free(struct mill_monodromy *map);

/* Lays the modes of `grid` out for products. False when out of memory. */
bool mill_monodromy_group_modes(struct mill_monodromy *map);
struct mill_operator mill_monodromy_operator(struct mill_monodromy *map);

/* A problem's weighted sum as one table on `steps` nodes, or on its own if they are fewer than twice that. A
 * map is quick to make from it. False when out of memory. Free the sum after a failure too. */
bool mill_delay_equation_resample(const struct mill_floquet_problem *problem, int steps,
                                  struct mill_delay_equation *sum);

#endif
