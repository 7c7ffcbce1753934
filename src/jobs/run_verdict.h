/* What `run` says of a cut's stability, and of how it was solved. */
#ifndef MILL_JOBS_RUN_VERDICT_H
#define MILL_JOBS_RUN_VERDICT_H

#include "base/result.h"
#include "dynamics/time_domain.h"

struct mill_run_verdict {
  struct mill_verdict verdict;
  double chatter_frequency; /* Hz, or NaN */
  double multiplier;        /* as in mill_time_domain */
  bool bistable;
  const struct mill_time_domain *figures; /* the run that the figures come from */
  long settling_revolutions;              /* of the run that gave the verdict */
  double error, work;                     /* as in mill_time_domain; the second over all runs */
  double coarse_multiplier;               /* see mill_time_domain */
};

void mill_run_report_verdict(const struct mill_run_verdict *found, const struct mill_schedule *schedule,
                             struct mill_result *result);

#endif
