/* Anderson's acceleration of the iteration x = g(x) (Anderson 1965; Walker and Ni 2011). On a linear map it
 * is GMRES, so it also finds a fixed point that the plain iteration runs away from. */
#ifndef MILL_NUMERICS_ANDERSON_H
#define MILL_NUMERICS_ANDERSON_H

#include <stdbool.h>

enum { MILL_ANDERSON_MEMORY = 40 };

/* Starts as {size}. */
struct mill_anderson {
  int size;
  const double *weights; /* [size], of the residuals; NULL for ones */
  int count;             /* of differences that are kept */
  bool started;          /* `last` holds an iterate */
  double *last;          /* [2][size]: the last residual and image */
  /* [2][size] each: a difference of residuals, orthonormal to the others, and the same sum of the images' */
  double *differences[MILL_ANDERSON_MEMORY];
};

/* Replaces `x` by the next iterate, given its image g(x). False when out of memory. */
bool mill_anderson_step(struct mill_anderson *anderson, double *x, const double *image);

/* Forgets the earlier iterates. */
void mill_anderson_restart(struct mill_anderson *anderson);
void mill_anderson_free(struct mill_anderson *anderson);

#endif
