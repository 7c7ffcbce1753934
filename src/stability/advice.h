/* The few cuts of a chart that remove most, each from a lobe of its own. */
#ifndef MILL_STABILITY_ADVICE_H
#define MILL_STABILITY_ADVICE_H

#include "cutting/mean_load.h"
#include "model/spindle.h"
#include "stability/chart.h"

enum { MILL_MAX_ADVICE = 3 };

/* What keeps an advised cut from removing more. */
enum mill_bound { MILL_BOUND_CHATTER, MILL_BOUND_SPINDLE, MILL_BOUND_RANGE };

extern const char *const mill_bound_names[];

struct mill_advice {
  int count;
  struct mill_advised {
    double rpm, value;
    enum mill_bound bound;
    struct mill_mean_load mean;
  } cuts[MILL_MAX_ADVICE]; /* by falling removal rate */
};

/* Proportional to the removal rate, or nearly. */
static inline double mill_merit(const struct mill_chart_request *request, const struct mill_advised *cut) {
  return cut->value * (request->varies_table_feed ? 1 : cut->rpm);
}

enum mill_status mill_mean_load_find(const struct mill_chart_request *request, double rpm, double value,
                                     struct mill_mean_load *mean, struct mill_error *error);

/* Lowers the cut to the greatest value that the spindle can drive, within 0.1 %; to 0 if there is none. */
enum mill_status mill_keep_within_spindle(const struct mill_chart_request *request,
                                          const struct mill_spindle *spindle, struct mill_advised *cut,
                                          struct mill_error *error);

/* For a request that `removes`. No speed outside `rpm` is advised, unless its ends are NaN. */
enum mill_status mill_advise(const struct mill_chart *chart, const struct mill_spindle *spindle,
                             struct mill_range rpm, const struct mill_progress *progress,
                             struct mill_advice *advice, struct mill_error *error);

#endif
