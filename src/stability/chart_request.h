/* What a stability chart is asked for: the speeds, and the range of one varied quantity, mostly the depth. */
#ifndef MILL_STABILITY_CHART_REQUEST_H
#define MILL_STABILITY_CHART_REQUEST_H

#include "model/cut.h"
#include "model/machine.h"

#define MILL_LEAST_DEPTH_MM 1e-5

/* More cycles of the fastest mode in one period than this are not attempted. */
enum { MILL_MOST_CYCLES = 2000 };

enum mill_steady_chips { MILL_STEADY_RIGID, MILL_STEADY_VIBRATING, MILL_STEADY_CAUTIOUS };

struct mill_chart_request {
  /* Makes the steady cut at a speed and a value (NaN: its own), with the feed per revolution held. `machine`
   * may be NULL. On failure there is nothing to free. It is called from several threads. */
  enum mill_status (*make_cut)(const void *context, double rpm, double value, struct mill_cut *cut,
                               struct mill_machine *machine, struct mill_error *error);
  const void *context;
  int speed_count;
  double *rpm;             /* [speed_count] */
  double own_rpm;          /* the case's */
  double least_rpm;        /* below it, a period holds more than MILL_MOST_CYCLES */
  double fastest, slowest; /* of the modes, rad/s */
  int teeth;
  double feed_per_tooth_mm;
  bool unlike_teeth;     /* in their places, so that each meets the forced vibration at another phase */
  bool rough_multiplier; /* see mill_multiplier_is_rough */
  double from, to;   /* in the varied quantity's own unit; the search runs from the first toward the second */
  double own;        /* the case's value; NaN if it has none */
  bool varies_depth; /* nothing is cut below `from` */
  double least_damping;   /* ratio, among the modes with mass */
  bool varies_table_feed; /* the only quantity that makes the chips depend on the speed */
  bool removes;           /* a greater value removes more, so there is advice to give */
  enum mill_steady_chips steady;
  double tolerance;            /* relative */
  double margin, speed_margin; /* of the advice, as shares */
  int map_points;              /* 0: no map */
  bool zero_order;
};

/* The value a share of the way from `from` to `to`. */
static inline double mill_chart_value(const struct mill_chart_request *request, double share) {
  return share == 1 ? request->to : request->from + share * (request->to - request->from);
}

#endif
