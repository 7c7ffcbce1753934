/* The steady cut of one machining system, and its Floquet multiplier. */
#ifndef MILL_STABILITY_STEADY_STABILITY_H
#define MILL_STABILITY_STEADY_STABILITY_H

#include "stability/floquet.h"

/* The steps in a revolution that give a steady cut, or chatter, to about 1 %. */
int mill_coarse_steps(const struct mill_machining_system *system);

/* The steps in a revolution of the coarsest table of coefficients, about a steady cut or about rigid chips.
 * They are doubled a few times where a revolution holds many `cycles` of the fastest mode. */
int mill_table_doublings(double cycles);
int mill_table_steps(const struct mill_machining_system *system, int doublings, bool vibrating);

/* Finds the steady cut on a grid, from `guess` if that is not NULL. With room for `rigid`,
 * a search that comes nowhere near leaves there the multipliers about rigid chips, and gives up if those are
 * far too unstable for shooting. The result is to be freed after a failure too. */
enum mill_status mill_steady_cut_solve(const struct mill_machining_system *system, int steps,
                                       double tolerance, const struct mill_steady_cut *guess,
                                       const struct mill_progress *progress, struct mill_steady_cut *steady,
                                       struct mill_floquet *rigid, struct mill_error *error);

/* A steady cut that is only good enough to linearise about. It may outlive its system, as the guess for the
 * same case at another depth. All zeros is none; free `steady` in the end. */
struct mill_sketch {
  struct mill_steady_cut steady;
  double depth;
  int channel_count, mode_count;
};

/* Replaces the sketch, if a steady cut is found. Each level halves the steps' length. */
enum mill_status mill_steady_cut_sketch(const struct mill_machining_system *system, int level,
                                        struct mill_sketch *sketch, bool *found, struct mill_error *error);

/* The leading multipliers about a steady cut, or for NULL about the chips of a rigid machine. */
enum mill_status mill_steady_multipliers(const struct mill_machining_system *system,
                                         const struct mill_steady_cut *steady, int level, bool frequency,
                                         struct mill_floquet *floquet, struct mill_error *error);

/* Where the chips thin out, unlike teeth lose theirs one after another, and their edge forces with them. The
 * multiplier then wavers with the depth, and needs a finer grid. */
bool mill_multiplier_is_rough(const struct mill_cut *cut);
/* Whether a multiplier of level 0 is so close to 1 that the next level must decide. */
bool mill_multiplier_is_close(double modulus, bool rough);

#endif
