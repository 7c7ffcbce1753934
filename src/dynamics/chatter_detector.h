/* Watches how a run's motion differs from one period to the next, r(t) = x(t) - x(t - period). In a stable
 * cut r dies away. The steady cut's Floquet multiplier says whether a small r does, and how fast; what is
 * left to see is whether the start has thrown the cut into a vibration that lasts, and when that has reached
 * its size. */
#ifndef MILL_DYNAMICS_CHATTER_DETECTOR_H
#define MILL_DYNAMICS_CHATTER_DETECTOR_H

#include "dynamics/simulation.h"
#include "numerics/trend.h"

enum mill_stability { MILL_STABLE, MILL_CHATTER, MILL_PERIOD_DOUBLING };

struct mill_verdict {
  enum mill_stability stability; /* the best guess, until it is sure */
  bool sure;
  bool settled; /* the figures of the last revolutions will not change either */
};

/* Of r over one group, which is the whole revolutions after which the load repeats. */
struct mill_change {
  double rms;         /* over the feed per tooth */
  double alternation; /* -1 when r repeats from one period to the next, 1 when it only changes sign */
  double relative;    /* r peak to peak, over the motion's, on the worst axis */
  double remaining;   /* transient still to die away, over the peak-to-peak motion, on the worst axis */
};

/* The verdict as a function of the series of changes alone. Starts as zeros, but for the first four members.
 */
struct mill_change_watch {
  double growth;        /* logarithm of the multiplier over a group; NaN where none is known */
  double time_constant; /* of the machine and the delay together, in groups */
  double cycle;         /* of the slowest mode, in groups */
  double tolerance;
  struct mill_sizes series;
  double peak;        /* rms */
  long calm_groups;   /* in a row, up to now, in which the transient was within the tolerance */
  long faint_groups;  /* in a row, in which r was too small to be called chatter */
  double uncertainty; /* relative, of the size of a vibration that lasts */
  bool relapsed;      /* r has been faint and risen again, so a brief dip tells nothing */
  bool stalled;       /* r is faint, and no longer falls: it may be the error of the steps */
};

struct mill_verdict mill_change_watch_add(struct mill_change_watch *watch, const struct mill_change *change);

struct mill_chatter_detector {
  struct mill_verdict verdict;
  struct mill_change_watch watch;
  struct mill_simulation *simulation;
  struct mill_period period;
  int points;                      /* in a period */
  double (*samples)[2][MILL_AXES]; /* [points]: the displacement a period ago, and its change then */
};

/* `multiplier` is the modulus of the steady cut's, or NaN. Free the detector after a failure too. */
enum mill_status mill_chatter_detector_init(struct mill_chatter_detector *detector,
                                            struct mill_simulation *simulation, double multiplier,
                                            struct mill_error *error);
void mill_chatter_detector_free(struct mill_chatter_detector *detector);

/* Call after every revolution. */
void mill_chatter_detector_observe(struct mill_chatter_detector *detector);

#endif
