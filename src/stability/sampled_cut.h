/* The stability of one cut for many samples of its force and modes. The directional coefficients are linear
 * in the force factors and know nothing of the modes' values, so two linearisations serve every sample. The
 * chips are those of a rigid machine. */
#ifndef MILL_STABILITY_SAMPLED_CUT_H
#define MILL_STABILITY_SAMPLED_CUT_H

#include "stability/linearisation_cache.h"
#include "stability/uncertainty.h"

#define MILL_LIMIT_SCATTER 0.05 /* of a limit, from one test cut to the next */

/* The chance that a test cut is noted as chatter, if its label may be wrong. `excess` is as below. */
static inline double mill_chance_of_chatter(double excess, double label_error) {
  return label_error + (1 - 2 * label_error) * mill_normal_share(excess / MILL_LIMIT_SCATTER);
}

/* The linearisations of a chart's cuts. It must stay where it was made. */
struct mill_sampled_cuts {
  const struct mill_chart_request *request;
  struct mill_chart_request doubled; /* with twice the radial force */
  struct mill_linearisation_cache *caches[2];
  int teeth;
  unsigned char sources[MILL_MOST_UNCERTAIN_MODES]; /* for each mode of a modal model, the machine's */
};

/* To be freed after a failure too. */
enum mill_status mill_sampled_cuts_create(const struct mill_chart_request *request,
                                          struct mill_sampled_cuts *cuts, struct mill_error *error);
void mill_sampled_cuts_free(struct mill_sampled_cuts *cuts);

struct mill_sampled_cut {
  struct mill_linearised linearised; /* for its modal model */
  unsigned char sources[MILL_MOST_UNCERTAIN_MODES];
  struct mill_delay_equation equations[2]; /* as it is, and with twice the radial force */
  int steps;                               /* of the map over one period */
  double spindle_speed;                    /* rad/s */
  double tooth_period;                     /* s */
};

/* A value of NaN is the case's own, and that cut may outlive `cuts`. To be freed after a failure too. */
enum mill_status mill_sampled_cut_make(const struct mill_sampled_cuts *cuts, double rpm, double value,
                                       struct mill_sampled_cut *cut, struct mill_error *error);
void mill_sampled_cut_free(struct mill_sampled_cut *cut);

/* `excess` is positive for chatter, and near the limit it is about ln(depth / limit). `frequency` (Hz, of the
 * vibration that grows most) may be NULL. Safe from several threads. */
enum mill_status mill_sampled_cut_solve(const struct mill_sampled_cut *cut, const double *sample,
                                        double *excess, double *frequency, struct mill_error *error);
/* The share of the samples in which it chatters. */
enum mill_status mill_sampled_cut_risk(const struct mill_sampled_cut *cut,
                                       const struct mill_uncertainty *uncertainty, double *risk,
                                       struct mill_error *error);

#endif
