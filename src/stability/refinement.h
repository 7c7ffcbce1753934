/* Keeps a steady cut to its tolerance, and estimates the error that is left. */
#ifndef MILL_STABILITY_REFINEMENT_H
#define MILL_STABILITY_REFINEMENT_H

#include "dynamics/machining_system.h"
#include "dynamics/steady_cut.h"

struct mill_refinement_request {
  double tolerance;
  double persistence; /* see mill_floquet_persistence */
  bool sparing;       /* leave no reserve, for a grid that is to be marched on for long */
  const struct mill_progress *progress;
};

/* Slices the cutter and divides the revolution more and more finely, until the steady cut's figures keep to
 * the tolerance or the work is too much. The system may get a new engine. `estimate` receives the
 * relative error that is left, and `work` is raised by that of the engines that are dropped. */
enum mill_status mill_steady_cut_refine(struct mill_machining_system *system,
                                        const struct mill_refinement_request *request,
                                        struct mill_steady_cut *steady, double *estimate, double *work,
                                        struct mill_error *error);

/* The same for a system that cannot move, whose only error is that of the slices. */
enum mill_status mill_rigid_cut_refine(struct mill_machining_system *system, double *estimate, double *work,
                                       struct mill_error *error);

#endif
