/* The limits at all of a request's speeds. The numbers do not depend on the threads. */
#ifndef MILL_STABILITY_CHART_H
#define MILL_STABILITY_CHART_H

#include "base/progress.h"
#include "stability/limit_search.h"

enum mill_case_stability { MILL_CASE_STABLE, MILL_CASE_UNSTABLE, MILL_CASE_UNRESOLVED };

struct mill_chart {
  const struct mill_chart_request *request;
  struct mill_linearisation_cache *cache;
  const struct mill_progress *progress;
  bool islands; /* the search goes on past the first limit */
  enum mill_case_stability own_stability;
  double own_multiplier;     /* of the case itself; NaN when it cannot be resolved */
  struct mill_limit *limits; /* [speed] */
  double *zero_order;        /* [speed] limits, or NULL */
  double *map;               /* [speed][map point]: the largest multiplier's modulus; or NULL */
};

/* With `summary_only` there is no map, and nothing is sought past the first limit. The request must outlive
 * the chart, which is to be freed after a failure too. */
struct mill_chart_options {
  int threads;
  bool summary_only;
  const struct mill_progress *progress;
};

enum mill_status mill_chart_compute(const struct mill_chart_request *request,
                                    const struct mill_chart_options *options, struct mill_chart *chart,
                                    struct mill_error *error);
void mill_chart_free(struct mill_chart *chart);

/* A search like the chart's own, at any speed near its range. */
struct mill_search mill_chart_search(const struct mill_chart *chart, double rpm);

/* The varied key's value at a point of the map. */
double mill_chart_map_value(const struct mill_chart_request *request, int point);

#endif
