/* The steady cut: the vibration that repeats with the load, whether it is stable or not. With runout or
 * unequal pitch each tooth meets it at another phase, and moving sides feel it always, so it changes the
 * chips that drive it. It is found by shooting: one period is marched from a guess of the period before,
 * until the two agree. */
#ifndef MILL_DYNAMICS_STEADY_CUT_H
#define MILL_DYNAMICS_STEADY_CUT_H

#include "base/progress.h"
#include "dynamics/marcher.h"

/* All zeros is none. */
struct mill_steady_cut {
  const struct mill_cut *cut;
  const struct mill_modal_model *model;
  int steps, count; /* nodes in a revolution, and in a period */
  /* [count][channel]: the displacement at each node; and then the modes' state before node 0. */
  double *path;
  double size[MILL_MAX_CHANNELS]; /* peak to peak, m */
  double mean[MILL_MAX_CHANNELS]; /* m */
  double force_low[MILL_MAX_CHANNELS], force_high[MILL_MAX_CHANNELS],
      force_mean[MILL_MAX_CHANNELS];     /* at the nodes, N */
  double first_force[MILL_MAX_CHANNELS]; /* at node 0, N */
  bool found;                            /* or else the iteration gave up */
  double miss;                           /* of the last period from the one before, over the greatest size */
  int periods;                           /* that were marched */
};

struct mill_steady_request {
  int steps;        /* in a revolution; see mill_marcher_steps */
  double tolerance; /* on the miss */
  /* Where to start: a steady cut of the same machine and shapes, on any grid; NULL for the response to rigid
   * chips. */
  const struct mill_steady_cut *guess;
  int most_periods;
  const struct mill_progress *progress;
  /* Asked once, if the first periods come nowhere near; or NULL. */
  enum mill_status (*is_hopeless)(void *context, bool *hopeless, struct mill_error *error);
  void *context;
};

/* The cut and the model must outlive the result, which is to be freed after a failure too. */
enum mill_status mill_steady_cut_find(struct mill_engine *engine, const struct mill_modal_model *model,
                                      const struct mill_steady_request *request,
                                      struct mill_steady_cut *steady, struct mill_error *error);
void mill_steady_cut_free(struct mill_steady_cut *steady);

/* Makes room for a path, for the caller to fill as a guess. False when out of memory. */
bool mill_steady_cut_init(struct mill_steady_cut *steady, const struct mill_cut *cut,
                          const struct mill_modal_model *model, int steps);

/* Multiplies the vibration, to make a guess for a deeper cut. */
void mill_steady_cut_magnify(struct mill_steady_cut *steady, double factor);

/* The channels at any spindle angle. */
void mill_steady_cut_at(const struct mill_steady_cut *steady, double angle, double *displacement);

/* The least and the greatest value of each channel at the nodes. */
void mill_steady_cut_extent(const struct mill_steady_cut *steady, double *low, double *high);

/* As the past that the chip engine reads. It points to `bounds`. */
struct mill_vibration mill_steady_cut_past(const struct mill_steady_cut *steady, struct mill_field bounds[2]);

/* Puts a marcher of the same grid on the steady cut, with node 0 next. */
void mill_steady_cut_resume(const struct mill_steady_cut *steady, struct mill_marcher *marcher);

/* What an error in a channel's vibration is judged against, m. */
double mill_steady_cut_scale(const struct mill_steady_cut *steady, int channel);

/* How far two steady cuts differ in the figures that a summary gives, relative to their sizes. Forces are
 * compared only on one grid. */
double mill_steady_cut_difference(const struct mill_steady_cut *a, const struct mill_steady_cut *b);

/* The peak-to-peak difference of two paths, relative to their sizes. Each node of `a` must be one of `b`. */
double mill_steady_cut_departure(const struct mill_steady_cut *a, const struct mill_steady_cut *b);

#endif
