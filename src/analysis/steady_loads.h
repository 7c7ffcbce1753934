/* The cutter's load in a steady cut, with extremes that keep to the tolerance. Those are reached at single
 * instants, often as an edge enters or leaves, and may need finer slices than the vibration does. */
#ifndef MILL_ANALYSIS_STEADY_LOADS_H
#define MILL_ANALYSIS_STEADY_LOADS_H

#include "analysis/load_statistics.h"
#include "dynamics/machining_system.h"

/* `estimate` receives the error that the slices leave in the extremes, over the greatest force. `work` is
 * raised by that of the finer engines. */
enum mill_status mill_steady_loads_find(const struct mill_machining_system *system,
                                        const struct mill_motion *motion,
                                        struct mill_statistic loads[MILL_LOADS], double *estimate,
                                        double *work, struct mill_error *error);

#endif
