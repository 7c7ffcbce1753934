/* A recommended cut, found by trying cuts with the jobs `run` and `lobes`. */
#ifndef MILL_JOBS_RECOMMEND_H
#define MILL_JOBS_RECOMMEND_H

#include "jobs/job.h"
#include "setup/trial_case.h"

/* What keeps a speed, feed, depth or width from being greater. */
enum mill_limiter {
  MILL_BY_MATERIAL,
  MILL_BY_SPINDLE_SPEED,
  MILL_BY_CHIP_LOAD,
  MILL_BY_ROUGHNESS,
  MILL_BY_POWER,
  MILL_BY_TORQUE,
  MILL_BY_TOOL_STRESS,
  MILL_BY_DEFLECTION,
  MILL_BY_CHATTER,
  MILL_BY_EDGE_LENGTH,
  MILL_BY_CHIP_ROOM,
  MILL_BY_ALLOWANCE,
  MILL_BY_REMOVAL_RATE,
  MILL_BY_DIAMETER,
  MILL_BY_CASE
};

struct mill_trial {
  struct mill_typed_cut cut;
  enum mill_limiter speed_by, feed_by, depth_by, width_by;
  /* What the last run of it showed, in SI. */
  bool stable;
  double power, torque, force; /* mean, greatest, and greatest across the axis */
  double chip, exit_chip, removal_rate;
  double deflection, stress;
};

/* The cases from which trials are made. */
struct mill_trials {
  const struct mill_shop_job *job;
  struct mill_case *flexible, *rigid;
  struct mill_job_options options;
  int threads;       /* for the charts; the runs are too short to share */
  double compliance; /* static, at the tip; m/N */
};

/* Free the trials after a failure too. */
enum mill_status mill_trials_init(struct mill_trials *trials, const struct mill_case *settings,
                                  const struct mill_shop_job *job, const struct mill_job_options *options,
                                  struct mill_error *error);
void mill_trials_free(struct mill_trials *trials);

/* Fills in what the trial shows on a rigid machine, with the deflection of a static spring. */
enum mill_status mill_trial_run_rigid(const struct mill_trials *trials, struct mill_trial *trial,
                                      struct mill_error *error);
/* The same on the real machine. The caller frees the result, which is empty if the vibration ran away. */
enum mill_status mill_trial_run(const struct mill_trials *trials, struct mill_trial *trial,
                                struct mill_result *result, struct mill_error *error);
/* Finds trials->compliance from a light cut. */
enum mill_status mill_trials_find_compliance(struct mill_trials *trials, struct mill_trial light,
                                             struct mill_error *error);
/* Moves the trial to the speed, down to `least_rpm`, and the depth, up to its own, that remove most with a
 * margin against chatter. */
enum mill_status mill_trial_avoid_chatter(const struct mill_trials *trials, double least_rpm,
                                          struct mill_trial *trial, struct mill_error *error);

/* The best cut, and the result of the run that confirms it, which the caller frees. */
enum mill_status mill_recommend_find(struct mill_trials *trials, enum mill_purpose operation,
                                     struct mill_trial *best, struct mill_result *confirmed,
                                     struct mill_error *error);

/* Down to three digits, as one would type it. */
double mill_three_digits(double value);

#endif
