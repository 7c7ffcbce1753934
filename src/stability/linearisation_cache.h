/* One case at any speed and any value of the varied key. The feed per revolution is held, so a rigid
 * machine's chips are the same at every speed, and an equation that was linearised once serves them all. Safe
 * from several threads. */
#ifndef MILL_STABILITY_LINEARISATION_CACHE_H
#define MILL_STABILITY_LINEARISATION_CACHE_H

#include "stability/chart_request.h"
#include "stability/steady_stability.h"

struct mill_linearisation_cache;

/* The request must outlive it. To be freed after a failure too. */
enum mill_status mill_linearisation_cache_create(const struct mill_chart_request *request,
                                                 struct mill_linearisation_cache **cache,
                                                 struct mill_error *error);
void mill_linearisation_cache_free(struct mill_linearisation_cache *cache);

struct mill_linearised_at {
  double rpm;
  double value; /* NaN is the case's own */
  enum mill_steady_chips steady;
  int level;                  /* each halves the slices and the steps; 0 gives a limit to about 0.3 % */
  struct mill_sketch *sketch; /* of the last steady cut at this speed, which is replaced; or NULL */
};

/* All zeros may be freed. */
struct mill_linearised {
  struct mill_floquet_problem problem;
  bool unsettled;                     /* the steady cut was not found, and rigid chips stand in */
  struct mill_linearisation_set *own; /* what the problem points to, unless the cache keeps that */
};

/* The result is valid while the cache is, and is to be freed after a failure too. */
enum mill_status mill_linearisation_cache_get(struct mill_linearisation_cache *cache,
                                              const struct mill_linearised_at *at,
                                              struct mill_linearised *linearised, struct mill_error *error);
void mill_linearised_free(struct mill_linearised *linearised);

#endif
