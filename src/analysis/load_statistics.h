/* Means and extremes of loads, or of anything made from a chip, over the revolutions of a motion.
 * They are found by adaptive sampling, to the cut's tolerance and whatever the sampling of the output. */
#ifndef MILL_ANALYSIS_LOAD_STATISTICS_H
#define MILL_ANALYSIS_LOAD_STATISTICS_H

#include "dynamics/motion.h"

enum { MILL_STATISTICS_MAX_VALUES = 12 };

struct mill_statistic {
  double mean; /* over all the time, in the cut or not */
  double low, high;
  double time_of_high, time_of_low;
};

/* Fills values[count] from a tooth that may be cutting. Where it cannot be, all values are 0. */
typedef void mill_tooth_measure(void *context, const struct mill_tooth_work *work, double *values);

/* Fills statistics[count]. A NULL motion is one period of the cut on a rigid machine. */
enum mill_status mill_statistics_of_tooth(struct mill_engine *engine, const struct mill_motion *motion,
                                          int tooth, mill_tooth_measure *measure, void *context, int count,
                                          struct mill_statistic *statistics, struct mill_error *error);

/* The first three are the axes. */
enum { MILL_LOAD_TANGENTIAL = MILL_AXES, MILL_LOAD_TORQUE, MILL_LOAD_POWER, MILL_LOADS };

/* The load of the whole cutter, in SI. */
enum mill_status mill_statistics_of_cutter(struct mill_engine *engine, const struct mill_motion *motion,
                                           struct mill_statistic statistics[MILL_LOADS],
                                           struct mill_error *error);

#endif
