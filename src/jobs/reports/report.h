/* Whatever is derived from a finished run is a report: NAME.c defines mill_report_NAME, and reports.c
 * lists it. */
#ifndef MILL_JOBS_REPORTS_REPORT_H
#define MILL_JOBS_REPORTS_REPORT_H

#include "base/progress.h"
#include "base/result.h"
#include "case/case.h"
#include "dynamics/motion.h"
#include "model/machine.h"

/* What reports read. For a whole pass, it is the same cut on endless stock. */
struct mill_load_summary;

struct mill_subject {
  const struct mill_case *settings;
  const struct mill_cut *cut;
  const struct mill_stock *whole_stock; /* with its ends, if it has any */
  const struct mill_machine *machine;
  struct mill_engine *engine;
  const struct mill_motion *motion;      /* NULL before the run */
  const struct mill_load_summary *loads; /* of that motion */
  bool repeats;                          /* the motion is one whole period */
  int samples_per_revolution;
  bool summary_only; /* add no arrays and compute no surface */
  bool floor_traces; /* with summary_only: the stylus traces of the floor all the same */
  const struct mill_progress *progress;
};

struct mill_report {
  /* Before simulating, and all that `check` runs: refuses bad keys and adds what needs no run. May be NULL.
   */
  enum mill_status (*before)(const struct mill_subject *subject, struct mill_result *result,
                             struct mill_error *error);
  /* After it, with forces and vibration already in the summary. May be NULL. */
  enum mill_status (*after)(const struct mill_subject *subject, struct mill_result *result,
                            struct mill_error *error);
};

/* Calls every report's `before` if the subject has no motion, and its `after` otherwise. */
enum mill_status mill_reports_add(const struct mill_subject *subject, struct mill_result *result,
                                  struct mill_error *error);

/* Once the summary has the teeth's shares and chips. */
void mill_add_exit_chip(const struct mill_subject *subject, struct mill_result *result);
enum mill_status mill_warn_of_idle_teeth(const struct mill_subject *subject, struct mill_result *result,
                                         struct mill_error *error);
/* Parts of reports that a planetary head shares. */
/* Adds /spectrum from samples[MILL_TRACE_COLUMNS][count], which it overwrites. */
enum mill_status mill_spectra_report(double *samples, size_t count, double step, bool repeats,
                                     struct mill_result *result, struct mill_error *error);
/* `minutes` is NaN for a tooth that cuts nothing. */
struct mill_tool_life;
void mill_tooth_lives_report(const struct mill_tool_life *life, const double *minutes, int count,
                             double feed_speed, struct mill_result *result);

#endif
