#include <math.h>

#include "analysis/load_summary.h"
#include "jobs/run_setup.h"
#include "setup/special.h"

/* Their formulas cost nothing, so to check them is to work them out. */
static enum mill_status check_formulas(const struct mill_case *settings,
                                       const struct mill_job_options *options, struct mill_result *result,
                                       struct mill_error *error) {
  struct mill_job_options brief = *options;
  brief.summary_only = true;
  if (mill_case_subjects(settings).reamer) MILL_TRY(mill_job_ream(settings, &brief, result, error));
  if (mill_case_subjects(settings).straight_edge)
    MILL_TRY(mill_job_straight_edge(settings, &brief, result, error));
  if (mill_case_subjects(settings).life) MILL_TRY(mill_job_life(settings, &brief, result, error));
  return MILL_OK;
}

/* `run` only warns, since the cut of such a cutter can still be simulated. */
static enum mill_status refuse_overlap(const struct mill_case *settings, const struct mill_cutter *cutter,
                                       struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, "");
  int first, second;
  if (!mill_cutter_overlap(cutter, &first, &second)) return MILL_OK;
  const struct mill_tooth *a = &cutter->teeth[first], *b = &cutter->teeth[second];
  const double apart =
      fabs(remainder(a->angle - a->angular_runout - b->angle + b->angular_runout, MILL_TURN));
  return MILL_REFUSE(&top, "cutter", error,
                     "the inserts of teeth %d and %d overlap: they are %.3g deg, or %.3g mm, apart. Spread "
                     "the teeth, use fewer or smaller ones, or give the true cutter.edge.thickness_mm",
                     first + 1, second + 1, apart / MILL_DEG, apart * a->edge.tooth_radius / MILL_MM);
}

enum mill_status mill_job_check(const struct mill_case *settings, const struct mill_job_options *options,
                                struct mill_result *result, struct mill_error *error) {
  const struct mill_case_subjects has = mill_case_subjects(settings);
  if (has.planetary && !has.reamer) return mill_job_planetary_check(settings, options, result, error);
  if (has.reamer || ((has.life || has.straight_edge) && !has.cut))
    return check_formulas(settings, options, result, error);
  struct mill_run_setup setup;
  struct mill_load_summary summary = {0};
  result->kind = "check"; /* the reports read it, and `lobes` bypasses the job table that sets it */
  enum mill_status status = mill_run_setup_read(settings, options, &setup, result, error);
  if (status == MILL_OK) status = refuse_overlap(settings, &setup.cut.cutter, error);
  if (status == MILL_OK) {
    const struct mill_motion rigid = mill_motion_rigid(&setup.cut);
    status = mill_load_summary_add(&summary, setup.subject.engine, &rigid, error);
  }
  if (status == MILL_OK) mill_load_summary_report_chips(&summary, &setup.cut, result);
  if (status == MILL_OK) status = mill_warn_of_idle_teeth(&setup.subject, result, error);
  mill_load_summary_free(&summary);
  mill_run_setup_free(&setup);
  return status == MILL_OK ? mill_result_status(result, error) : status;
}
