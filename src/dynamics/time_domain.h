/* A run in the time domain: its machining system, its simulation, and the motion that describes it. */
#ifndef MILL_DYNAMICS_TIME_DOMAIN_H
#define MILL_DYNAMICS_TIME_DOMAIN_H

#include "dynamics/chatter_detector.h"

struct mill_schedule {
  enum mill_method_id method;
  struct mill_start start;
  long revolutions; /* exactly this many; 0 to go on until the cut has settled */
  long most_revolutions;
  bool sparing;      /* without a trace, a run whose revolutions are dear may give up sooner */
  bool verdict_only; /* stop as soon as the verdict is sure */
  int samples_per_revolution, usual_samples; /* of the trace: as asked for, and unless asked */
};

/* Whole revolutions from before the first touch of stock with a length until after the last. */
double mill_pass_revolutions(const struct mill_cut *cut, double length);

struct mill_observer {
  /* After each revolution. May be NULL. */
  enum mill_status (*revolution)(void *context, struct mill_simulation *simulation, struct mill_error *error);
  void *context;
  const struct mill_progress *progress;
};

/* It points into itself, so it cannot be moved. All zeros may be freed. */
struct mill_time_domain {
  struct mill_machining_system system;
  struct mill_steady_cut steady;
  struct mill_simulation simulation;
  struct mill_period period; /* of the load that the rotation forces */
  struct mill_motion motion;
  bool repeats; /* the motion is one whole period of a motion that repeats */
  struct mill_verdict verdict;
  long revolutions;         /* marched from the start */
  double multiplier;        /* modulus of the steady cut's leading one; NaN where it is not known */
  double coarse_multiplier; /* the same on a coarser grid, where it was close to 1; or NaN */
  bool elsewhere; /* it has left an unstable steady cut, and settled on another motion that repeats */
  bool faint;     /* when marching ended, what does not repeat was too small to be called chatter */
  bool bistable;  /* the steady cut is stable, but the start threw the cut into a vibration that lasts */
  double locked_frequency; /* Hz, of chatter, or a doubled motion, that repeats with the cutter; or NaN */
  double error;            /* estimated, relative, of the figures; or NaN */
  double work;             /* of the engines that it no longer has: see mill_engine_work */
};

/* The cut and the machine must outlive it. Free it after a failure too. */
enum mill_status mill_time_domain_init(struct mill_time_domain *run, const struct mill_cut *cut,
                                       const struct mill_machine *machine, double refinement,
                                       struct mill_error *error);
void mill_time_domain_free(struct mill_time_domain *run);

/* What `auto` stands for. `traced` says that the transient is wanted. `growth` is the rate at which it grows
 * or dies in each revolution, or NaN. */
enum mill_method_id mill_time_domain_method(const struct mill_machining_system *system,
                                            const struct mill_schedule *schedule, bool traced, double growth);

/* Begins a simulation, in place of any earlier one. */
enum mill_status mill_time_domain_start(struct mill_time_domain *run, struct mill_simulation_def def,
                                        struct mill_error *error);
/* By one revolution, of `expected` in all. */
enum mill_status mill_time_domain_advance(struct mill_time_domain *run, const struct mill_observer *observer,
                                          double expected, struct mill_error *error);

/* Any cut, for the schedule's revolutions and with no verdict, as finely as `like` was run. The motion is
 * that of the last `kept_revolutions`. Free the run after a failure too. */
enum mill_status mill_time_domain_follow(struct mill_time_domain *run, const struct mill_cut *cut,
                                         const struct mill_time_domain *like,
                                         const struct mill_schedule *schedule, int kept_revolutions,
                                         const struct mill_observer *observer, struct mill_error *error);

/* Revolutions that show the size of a vibration which does not repeat; and those that also show its
 * frequency. */
int mill_time_domain_telling_revolutions(const struct mill_cut *cut, const struct mill_machine *machine);
int mill_time_domain_kept_revolutions(const struct mill_cut *cut, const struct mill_machine *machine);

#endif
